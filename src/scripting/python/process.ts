// The one Python process that runs users' code. SQLite calls functions synchronously, and a child's
// standard streams can only be awaited, so messages go through two named pipes. That also leaves
// the standard streams to the user's code.
import { StrataError } from "../../base/errors.ts";
import channel from "./helper/strata_channel.py" with { type: "text" };
import main from "./helper/strata_main.py" with { type: "text" };
import recipes from "./helper/strata_recipes.py" with { type: "text" };
import snippets from "./helper/strata_snippets.py" with { type: "text" };
import values from "./helper/strata_values.py" with { type: "text" };

const MODULES = { channel, main, recipes, snippets, values };
const IS_WINDOWS = Deno.build.os === "windows";
const PROGRAMS = IS_WINDOWS ? ["py", "python"] : ["python3"];
const START = `import os, sys
sys.version_info >= (3, 8) or sys.exit("Python 3.8 or newer is needed")
sys.path.insert(0, os.path.dirname(__file__))
import strata_main
sys.path[:] = [path for path in sys.path if path != os.path.dirname(__file__)]
strata_main.main()
`;
const LENGTHS_BYTES = 8;
const POLL_MILLISECONDS = 2;

const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

/** Python is not installed, or does not start. */
export class NoPythonError extends StrataError {
  constructor(reason: string) {
    super(`Python code needs Python, but ${reason}. Install it, or set STRATA_PYTHON to its path.`);
  }
}

export class PythonProcess {
  static #shared: Promise<PythonProcess> | undefined;

  /** Started on first use. It ends when this process does. */
  static shared(): Promise<PythonProcess> {
    return PythonProcess.#shared ??= start();
  }

  /** The key of the objects that stand for bytes. */
  readonly bytesKey: string;
  readonly #requests: Deno.FsFile;
  readonly #replies: Deno.FsFile;
  #isBusy = false;

  constructor(requests: Deno.FsFile, replies: Deno.FsFile) {
    [this.#requests, this.#replies] = [requests, replies];
    this.bytesKey = this.receive<{ bytesKey: string }>().header.bytesKey;
    addEventListener("unload", () => this.#finish());
  }

  send(header: object, payload: Uint8Array = new Uint8Array()): void {
    const text = encoder.encode(JSON.stringify(header));
    const message = new Uint8Array(LENGTHS_BYTES + text.length + payload.length);
    new Uint32Array(message.buffer, 0, 2).set([text.length, payload.length]);
    message.set(text, LENGTHS_BYTES);
    message.set(payload, LENGTHS_BYTES + text.length);
    this.#isBusy = true;
    try {
      for (let i = 0; i < message.length;) i += this.#requests.writeSync(message.subarray(i));
    } catch (error) {
      throw error instanceof Deno.errors.BrokenPipe ? this.#died() : error;
    }
  }

  receive<Header>(): { header: Header; payload: Uint8Array } {
    const [headerBytes, payloadBytes] = new Uint32Array(this.#read(LENGTHS_BYTES).buffer);
    const message = this.#read(headerBytes + payloadBytes);
    this.#isBusy = false;
    return {
      header: JSON.parse(decoder.decode(message.subarray(0, headerBytes))),
      payload: message.subarray(headerBytes),
    };
  }

  #read(length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let i = 0; i < length;) {
      const count = this.#replies.readSync(bytes.subarray(i));
      if (count === null) throw this.#died();
      i += count;
    }
    return bytes;
  }

  #died(): StrataError {
    PythonProcess.#shared = undefined;
    return new StrataError("Python ended before the code had finished: it crashed, or was killed.");
  }

  /** Waits, so that the files which the code left open are complete when strata ends. */
  #finish(): void {
    this.#requests.close();
    if (!this.#isBusy) this.#replies.readSync(new Uint8Array(1));
  }
}

async function start(): Promise<PythonProcess> {
  const folder = Deno.makeTempDirSync({ prefix: "strata-python-" });
  try {
    for (const [name, source] of Object.entries(MODULES)) {
      Deno.writeTextFileSync(`${folder}/strata_${name}.py`, source);
    }
    Deno.writeTextFileSync(`${folder}/start.py`, START);
    const prefix = IS_WINDOWS ? `\\\\.\\pipe\\strata-${crypto.randomUUID()}-` : `${folder}/`;
    const [requests, replies] = [`${prefix}requests`, `${prefix}replies`];
    const [program, child] = spawn([`${folder}/start.py`, requests, replies]);
    const ended = child.status.then(({ code }) => {
      throw new NoPythonError(`${program} ended at once with exit code ${code}`);
    });
    const python = new PythonProcess(
      await openOnceMade(requests, { write: true }, ended),
      await openOnceMade(replies, { read: true }, ended),
    );
    child.unref();
    return python;
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

function spawn(args: string[]): [program: string, child: Deno.ChildProcess] {
  const chosen = Deno.env.get("STRATA_PYTHON");
  const programs = chosen ? [chosen] : PROGRAMS;
  for (const program of programs) {
    try {
      const streams = { stdin: "inherit", stdout: "inherit", stderr: "inherit" } as const;
      return [program, new Deno.Command(program, { args, ...streams }).spawn()];
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) continue;
      throw new NoPythonError(`${program} cannot be run`);
    }
  }
  throw new NoPythonError(`${programs[0]} was not found`);
}

async function openOnceMade(
  path: string,
  options: Deno.OpenOptions,
  ended: Promise<never>,
): Promise<Deno.FsFile> {
  while (true) {
    try {
      return await Promise.race([ended, Deno.open(path, options)]);
    } catch (error) {
      if (!(error instanceof Deno.errors.NotFound)) throw error;
      await new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
    }
  }
}

// Data goes to stdout, and everything else to stderr.
import { printable } from "../base/wording.ts";

const encoder = new TextEncoder();

/** Whoever was reading our output has gone, as `head` does. The command ends quietly. */
export class ClosedPipe extends Error {}

function writeAll(stream: { writeSync(bytes: Uint8Array): number }, bytes: Uint8Array): void {
  for (let offset = 0; offset < bytes.length;) {
    try {
      offset += stream.writeSync(offset === 0 ? bytes : bytes.subarray(offset));
    } catch (error) {
      // A parent process may have left the pipe non-blocking.
      if (!(error instanceof Error && "code" in error && error.code === "EAGAIN")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Write to stdout, unbuffered and exactly as given. */
export function writeOut(data: string | Uint8Array): void {
  try {
    writeAll(Deno.stdout, typeof data === "string" ? encoder.encode(data) : data);
  } catch (error) {
    throw error instanceof Deno.errors.BrokenPipe ? new ClosedPipe() : error;
  }
}

/** Write a line to stdout. On a terminal, control characters are shown as escapes. */
export function print(line: string): void {
  writeOut((Deno.stdout.isTerminal() ? printable(line) : line) + "\n");
}

/** Write to stderr exactly as given. Work goes on if nobody is listening. */
function writeErr(text: string): void {
  try {
    writeAll(Deno.stderr, encoder.encode(text));
  } catch (error) {
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

let statusShown = false;

/** Show a line on a terminal's stderr that the next status or message replaces. */
export function showStatus(line: string): void {
  if (line !== "" || statusShown) writeErr(`\r\x1b[K${line}`);
  statusShown = line !== "";
}

/** Tell the user something, on stderr. */
export function say(message: string): void {
  showStatus("");
  writeErr(printable(message) + "\n");
}

/** Report a guess or a warning. */
export function note(message: string): void {
  say(`Note: ${message}`);
}

/** Whether stdout may be coloured. Respects NO_COLOR. */
export function useColor(): boolean {
  return !Deno.noColor && Deno.stdout.isTerminal() && Deno.env.get("TERM") !== "dumb";
}

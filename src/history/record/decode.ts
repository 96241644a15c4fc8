// From the bytes of one version to a reader of its records.
import { InputError, UsageError } from "../../base/errors.ts";
import { openBuffer } from "../../formats/read/buffer.ts";
import type { DecodeOptions } from "../options.ts";
import type { Decode } from "./decoder.ts";

export type { Decode };

const OPEN_OBJECT = 0x7b;

/** Most git-history command lines use --convert only to reach a list: that is what --path does. */
const KEYS_ONLY = /^\s*(?:return\s+)?json\.loads\(content\)((?:\[(["'])[\w -]+\2\])+)[\s;]*$/;

export async function decoderFor(options: DecodeOptions): Promise<Decode> {
  const { convert, exec } = options;
  if (convert !== undefined && exec !== undefined) {
    throw new UsageError("Use --convert or --exec, not both.");
  }
  if (convert === undefined) return exec === undefined ? plain(options) : piped(exec, options);
  if (options.format !== undefined || options.path !== undefined) {
    throw new UsageError("--convert reads the file itself: leave out --csv, --format and --path.");
  }
  const keys = typeof convert === "string" ? KEYS_ONLY.exec(convert)?.[1] : undefined;
  if (keys === undefined) return (await import("./convert.ts")).converting(convert, options);
  const [read, path] = [plain({ ...options, format: "json" }), keys.match(/[\w -]+/g)!.join(".")];
  return (content) => read(content, { path });
}

function plain(options: DecodeOptions): Decode {
  let dumped: typeof import("./dumped-table.ts") | undefined;
  const series = {};
  return async ({ bytes, name, metadata }, { path, findPath }) => {
    // Records that are objects name their own columns, whatever lies beside them.
    if (metadata && bytes[0] !== OPEN_OBJECT) {
      dumped ??= await import("./dumped-table.ts");
      return dumped.readDumpedTable(bytes, metadata, options);
    }
    return openBuffer(bytes, { ...options, name, path, findPath, series });
  };
}

function piped(command: string, options: DecodeOptions): Decode {
  const read = plain({ ...options, encoding: undefined });
  const [shell, ...args] = Deno.build.os === "windows"
    ? ["cmd", "/d", "/s", "/c", `"${command}"`]
    : ["/bin/sh", "-c", command];
  return async ({ bytes }, search) => {
    const child = new Deno.Command(shell, {
      args,
      // cmd does not undo the quoting that other programs expect.
      windowsRawArguments: true,
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
    const writer = child.stdin.getWriter();
    // The program may end without reading everything; its exit code tells whether that is bad.
    const written = writer.write(bytes).then(() => writer.close()).catch(() => {});
    const [{ code, stdout, stderr }] = await Promise.all([child.output(), written]);
    const complaint = new TextDecoder().decode(stderr).trim().slice(-2000);
    if (code === 126 || code === 127) throw new UsageError(`--exec cannot run: ${complaint}`);
    if (code !== 0) {
      throw new InputError(`--exec failed with exit code ${code}\n${complaint}`.trim());
    }
    if (complaint) options.note?.(`--exec said: ${complaint}`);
    return read({ bytes: stdout, name: undefined }, search);
  };
}

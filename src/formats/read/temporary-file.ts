/** A scratch file, open for reading and writing, that is deleted when it is disposed of. */
export class TemporaryFile implements Disposable {
  readonly file: Deno.FsFile;
  readonly #path = Deno.makeTempFileSync({ prefix: "strata-" });
  /** Where an open file can be unlinked, not even a kill leaves it behind. */
  readonly #unlinked = Deno.build.os !== "windows";

  constructor() {
    this.file = Deno.openSync(this.#path, { read: true, write: true });
    if (this.#unlinked) Deno.removeSync(this.#path);
  }

  write(bytes: Uint8Array): void {
    for (let i = 0; i < bytes.length;) i += this.file.writeSync(bytes.subarray(i));
  }

  [Symbol.dispose](): void {
    this.file.close();
    if (!this.#unlinked) Deno.removeSync(this.#path);
  }
}

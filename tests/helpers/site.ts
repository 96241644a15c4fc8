// `strata serve` on a free port of the loopback address.
import assert from "node:assert/strict";

/** The long limit keeps a busy machine from failing tests. */
const DEFAULTS = ["--port", "0", "--time-limit", "30000"];

class Site {
  /** What the server has written to stderr. */
  log = "";
  url = "";
  #process;
  #drained;

  constructor(process) {
    this.#process = process;
  }

  async started() {
    const { promise, resolve } = Promise.withResolvers();
    this.#drained = (async () => {
      for await (const text of this.#process.stderr.pipeThrough(new TextDecoderStream())) {
        this.log += text;
        const url = /(http:\S+)\/ /.exec(this.log)?.[1];
        if (url) resolve(url);
      }
      resolve("");
    })();
    this.url = await promise;
    assert.ok(this.url, `strata serve did not start:\n${this.log}`);
    return this;
  }

  /** A path's status, headers and text. Redirects are not followed. */
  async get(path, init = {}) {
    const response = await fetch(new URL(path, this.url), { redirect: "manual", ...init });
    const bytes = new Uint8Array(await response.arrayBuffer());
    const text = new TextDecoder().decode(bytes);
    return { status: response.status, headers: response.headers, text, bytes };
  }

  /** The text of a path that must answer with `status`. */
  async text(path, status = 200) {
    const response = await this.get(path);
    assert.equal(response.status, status, `${path}\n${response.text}\n${this.log}`);
    return response.text;
  }

  async json(path, status) {
    return JSON.parse(await this.text(path, status));
  }

  async [Symbol.asyncDispose]() {
    this.#process.kill();
    await this.#process.status;
    await this.#drained;
  }
}

/** `await using site = await serve(dir, ["data.db"])` */
export function serve(dir, args, options = {}) {
  const process = dir.spawn(["serve", ...DEFAULTS, ...args], { stdout: "null", ...options });
  return new Site(process).started();
}

/** A path with parameters. An array repeats its parameter. */
export function at(path, params) {
  const pairs = Object.entries(params)
    .flatMap(([name, value]) => [value].flat().map((item) => [name, item]));
  return `${path}?${new URLSearchParams(pairs)}`;
}

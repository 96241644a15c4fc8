// A data source on a free port of the loopback address, and programs run while it answers.
import assert from "node:assert/strict";
import { STRATA } from "./workdir.ts";

/**
 * `source.answer(a, b)` gives `a` to the next request and `b` to all later ones. An answer is a
 * function of the request, text, or else sent as JSON. `source.requests` has what was asked.
 */
export function serveSource(...first) {
  let answers = first;
  const requests = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    requests.push({ url: request.url, headers: new Headers(request.headers), at: Date.now() });
    const next = answers.length > 1 ? answers.shift() : answers[0];
    if (typeof next === "function") return next(request);
    return new Response(typeof next === "string" ? next : JSON.stringify(next, null, 1));
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}`,
    requests,
    answer: (...next) => void (answers = next),
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}

export const status = (status, headers) => () => new Response("No", { status, headers });

/** Like `dir.exec`, but this process goes on serving. */
export async function execAside(dir, [program, ...args], { cwd = ".", env = {} } = {}) {
  const options = { args, cwd: dir.path(cwd), env: { ...dir.env, NO_PROXY: "127.0.0.1", ...env } };
  const { code, stdout, stderr } = await new Deno.Command(program, options).output();
  const text = (bytes) => new TextDecoder().decode(bytes);
  return { code, stdout: text(stdout), stderr: text(stderr) };
}

/** Run strata, expect this exit code (default 0), and return what it said. */
export async function strataAside(dir, args, { code = 0, ...options } = {}) {
  const result = await execAside(dir, [...STRATA, ...args], options);
  assert.equal(result.code, code, result.stderr);
  assert.doesNotMatch(result.stderr, /bug in strata/);
  assert.equal(result.stdout, "");
  return result.stderr;
}

export function gitIn(dir, folder) {
  return (...args) => {
    const who = ["-c", "user.name=Ann", "-c", "user.email=ann@example.com"];
    const { code, stdout, stderr } = dir.exec(["git", "-C", folder, ...who, ...args]);
    assert.equal(code, 0, stderr);
    return stdout.trim();
  };
}

/** Five fires. `acres` has those that differ from 10, by id. */
export function fires(acres = {}) {
  return ["Ridge", "Creek", "Oak", "Mill", "Pine"].map((name, i) => ({
    id: `F${i + 1}`,
    name: `${name} Fire`,
    acres: acres[`F${i + 1}`] ?? 10,
  }));
}

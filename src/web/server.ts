// The main thread of `strata serve`. It checks requests and hands them on; it never opens SQLite.
import { messageOf, type Note, StrataError } from "../base/errors.ts";
import { excerpt } from "../base/wording.ts";
import { assetResponse } from "./assets.ts";
import { CONTINUE_HEADER, type Reply } from "./messages.ts";
import { Pool, Stuck, Unavailable } from "./pool.ts";
import { DEFAULT_HEADERS, isOwnHost, isSentByOtherSite } from "./security.ts";
import type { SiteSettings } from "./settings.ts";

export interface ServerOptions {
  host: string;
  /** 0 takes any free port. */
  port: number;
  /** Other names under which the server may be reached. */
  allowedHosts: readonly string[];
  /** Told of errors that are not the visitor's fault. */
  log: Note;
}

export interface RunningServer {
  url: string;
  finished: Promise<void>;
}

export function startServer(settings: SiteSettings, options: ServerOptions): RunningServer {
  const server = listen(options, async (request) => {
    const response = await answer(request, pool, options);
    for (const [name, value] of Object.entries(DEFAULT_HEADERS)) {
      if (!response.headers.has(name)) response.headers.set(name, value);
    }
    return response;
  });
  const pool = new Pool(settings);
  const host = { "0.0.0.0": "127.0.0.1", "::": "::1" }[options.host] ?? options.host;
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${server.addr.port}/`,
    finished: server.finished.finally(() => pool[Symbol.dispose]()),
  };
}

function listen(
  { host, port }: ServerOptions,
  handler: (request: Request) => Promise<Response>,
): Deno.HttpServer<Deno.NetAddr> {
  try {
    // Deno would listen there instead.
    Deno.env.delete("DENO_SERVE_ADDRESS");
    return Deno.serve({ hostname: host, port, onListen() {} }, handler);
  } catch (error) {
    throw new StrataError(
      error instanceof Deno.errors.AddrInUse
        ? `Port ${port} is in use. Choose another with --port, or any free one with --port 0.`
        : `Cannot listen on ${host}, port ${port}: ${messageOf(error)}`,
    );
  }
}

async function answer(request: Request, pool: Pool, options: ServerOptions): Promise<Response> {
  const host = request.headers.get("host") ?? "";
  if (!isOwnHost(host, options.host, options.allowedHosts)) {
    const advice = "If that name is yours, start strata serve with --allow-host NAME.";
    return refusal(403, `This server does not answer to "${excerpt(host)}". ${advice}`);
  }
  if (request.method !== "GET" && request.method !== "HEAD") {
    return refusal(405, "This site is read-only.", { allow: "GET, HEAD" });
  }
  if (isSentByOtherSite(request.headers)) {
    return refusal(403, "Other sites may link to this one, but not load it.");
  }
  const url = URL.parse(request.url);
  if (!url) return refusal(400, "That is not a valid URL.");
  const asset = /^\/-\/static\/(?:v\d[^/]*\/)?(.+)/.exec(url.pathname);
  try {
    return (asset && await assetResponse(asset[1])) ?? await page(url, pool, options.log);
  } catch (error) {
    if (error instanceof Stuck) {
      options.log(
        `${url.pathname}: a query could not be stopped. If it goes on, restart the server.`,
      );
    }
    if (error instanceof Unavailable) return refusal(503, error.message, { "retry-after": "5" });
    options.log(`${url.pathname}: ${messageOf(error)}`);
    return refusal(500, "The page could not be made. The server's log says why.");
  }
}

function refusal(status: number, message: string, headers?: HeadersInit): Response {
  return new Response(`${message}\n`, { status, headers });
}

async function page(url: URL, pool: Pool, log: Note): Promise<Response> {
  const heavy = url.pathname.endsWith(".csv") ||
    ["sql", "_where"].some((name) => url.searchParams.has(name));
  const render = async (href: string): Promise<Reply> => {
    const reply = await pool.render(new URL(href, url).href, heavy);
    if (reply.fault) log(`${url.pathname}: ${reply.fault}`);
    return reply;
  };
  const reply = await render(url.href);
  const headers = new Headers(reply.headers);
  const body = headers.has(CONTINUE_HEADER)
    ? ReadableStream.from(parts(reply, render))
    : reply.body;
  headers.delete(CONTINUE_HEADER);
  return new Response(body, { status: reply.status, headers });
}

/** Each part is made only when the visitor has taken the last, so a slow download holds no lock. */
async function* parts(
  first: Reply,
  render: (href: string) => Promise<Reply>,
): AsyncGenerator<Uint8Array> {
  for (let reply = first;;) {
    yield new Uint8Array(reply.body);
    const next = new Headers(reply.headers).get(CONTINUE_HEADER);
    if (next === null) return;
    reply = await render(next);
    // Breaking the connection is the only way left to say that the download is incomplete.
    if (reply.status !== 200) throw new StrataError(new TextDecoder().decode(reply.body));
  }
}

// A plain file server on a free port of the loopback address, with a folder under a sub-path.
import { extname, join } from "node:path";

const PREFIX = "/some/where/";
const TYPES = {
  ".html": "text/html",
  ".css": "text/css",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
};

/** `await using site = serveFolder(dir.path("site"))`. `site.sent` has each answer's path and size. */
export function serveFolder(folder) {
  const sent = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const { pathname } = new URL(request.url);
    const path = decodeURIComponent(pathname.slice(PREFIX.length)).replace(
      /(^|\/)$/,
      "$1index.html",
    );
    const bytes = pathname.startsWith(PREFIX) &&
      await Deno.readFile(join(folder, path)).catch(() => {});
    sent.push({ path, size: bytes?.length });
    if (!bytes) return new Response("Not found", { status: 404 });
    return new Response(bytes, {
      headers: { "content-type": TYPES[extname(path)] ?? "text/plain" },
    });
  });
  return {
    url: `http://127.0.0.1:${server.addr.port}${PREFIX}`,
    sent,
    async [Symbol.asyncDispose]() {
      await server.shutdown();
    },
  };
}

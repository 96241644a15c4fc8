// Answers one URL at a time, on read-only connections of its own.
import type { Order, Reply, Report } from "./messages.ts";
import { routes } from "./routes.ts";
import { ServedDatabase } from "./served-database.ts";
import type { SiteSettings } from "./settings.ts";
import { Visit } from "./visit.ts";

const scope = self as unknown as Pick<Worker, "onmessage" | "postMessage">;

scope.onmessage = ({ data }: MessageEvent<Order>) => {
  const settings = data as SiteSettings;
  const onLocked = (): void => scope.postMessage("locked" satisfies Report);
  const databases = settings.databases.map((file) => new ServedDatabase(file, settings, onLocked));
  scope.onmessage = async ({ data: url }: MessageEvent<string>) => {
    const reply = await answer(url, settings, databases);
    scope.postMessage(reply satisfies Report, [reply.body]);
  };
  scope.postMessage("ready" satisfies Report);
};

async function answer(
  url: string,
  settings: SiteSettings,
  databases: ServedDatabase[],
): Promise<Reply> {
  using visit = new Visit(new URL(url), settings, databases);
  const response = await routes.fetch(new Request(url), visit);
  const body = await response.arrayBuffer();
  return { status: response.status, headers: [...response.headers], body, fault: visit.fault };
}

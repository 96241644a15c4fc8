import { spawn } from "node:child_process";
import type { Note } from "../base/errors.ts";

const OPENERS: Partial<Record<typeof Deno.build.os, string>> = {
  darwin: "open",
  windows: "explorer",
};

/** Show a URL in the program that BROWSER names, or else in the desktop's browser. */
export function openBrowser(url: string, note: Note): void {
  const program = Deno.env.get("BROWSER") || (OPENERS[Deno.build.os] ?? "xdg-open");
  spawn(program, [url], { stdio: "ignore", detached: true })
    .on("error", () => note(`${program} could not be started. Open ${url} in a browser.`))
    .unref();
}

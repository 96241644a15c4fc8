/// <reference lib="dom" />
import { enhanceCharts } from "./charts.ts";
import type { MapData } from "./map/player.ts";

/** Bring the charts and maps to life. A map that plays asks the server, unless it has `mapData`. */
export async function enhancePage(mapData?: MapData): Promise<void> {
  enhanceCharts();
  const itemMap = document.querySelector<HTMLElement>("[data-mark]");
  if (itemMap) await (await import("./map/item-map.ts")).drawItemMap(itemMap);
  if (document.querySelector(".player")) {
    await (await import("./map/player.ts")).startPlayer(mapData);
  }
}

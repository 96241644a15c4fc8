// The list of changes. It reads the events files from the newest back, until its page is full.
import type { Address } from "../../views/address.ts";
import { asked, textField } from "../../views/fields.ts";
import { changesForm, changesList, PAGE_SIZE } from "../../views/history/changes.ts";
import type { News } from "../../views/history/news.ts";
import type { Log, ShownHistory } from "../../views/history/shown-history.ts";
import { type Content, html } from "../../views/html.ts";
import { PageError } from "../../views/page-error.ts";
import { type Archive, placeOf } from "./archive.ts";
import { pointAt } from "./moments.ts";

export async function changesView(
  address: Address,
  history: ShownHistory,
  archive: Archive,
): Promise<Content> {
  const events: (News & { token: string })[] = [];
  for await (const event of newestFirst(address, history, archive, await archive.log())) {
    if (events.push(event) > PAGE_SIZE) break;
  }
  const feed = html`<a class="button" href="feed.xml">Atom feed</a>`;
  return [
    changesForm(address, history, textField(address, "Item", "item", "part of its name")),
    changesList(address, history, events.slice(0, PAGE_SIZE), events[PAGE_SIZE]?.token, feed),
  ];
}

/** A token is an events file and a place in it, which new commits leave as they are. */
async function* newestFirst(
  address: Address,
  history: ShownHistory,
  archive: Archive,
  log: Log,
): AsyncGenerator<News & { token: string }> {
  const [kinds, columns] = [asked(address, "event"), asked(address, "column")];
  const [from = "first", to = "latest", name = "", token] = ["from", "to", "item", "_next"]
    .map((parameter) => asked(address, parameter).at(-1));
  const after = /^first$/i.test(from.trim()) ? -1 : pointAt(log, from)?.id ?? -1;
  const end = pointAt(log, to)?.id ?? -1;
  if (after > end) throw new PageError(400, "The span runs backwards: it starts after its end.");
  if (token && !/^\d+-\d+$/.test(token)) {
    throw new PageError(400, "_next is not a page of this list.");
  }
  const [file, row] = token?.split("-").map(Number) ?? [Infinity, Infinity];
  const { events } = archive.manifest;
  const first = Math.max(0, placeOf(events, after + 1));
  for (let place = Math.min(file, placeOf(events, end)); place >= first; place--) {
    const all = await archive.happenings(place);
    for (let i = Math.min(place === file ? row : Infinity, all.length - 1); i >= 0; i--) {
      const { commit, event, item, record } = all[i];
      if (commit <= after || commit > end || kinds.length > 0 && !kinds.includes(event)) continue;
      const changes = all[i].changes
        .filter(({ column }) => columns.length === 0 || columns.includes(column));
      if (event === "changed" && changes.length === 0) continue;
      const label = history.itemLabel(record, item);
      if (!label.toLowerCase().includes(name.trim().toLowerCase())) continue;
      yield { commit: log.points[commit], event, item, label, changes, token: `${place}-${i}` };
    }
  }
}

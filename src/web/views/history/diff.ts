// What differs between two moments.
import { count, grouped } from "../../../base/wording.ts";
import type { ChangedItem, Diff, DiffItem } from "../../../history/travel/diff.ts";
import type { Point } from "../../../history/travel/points.ts";
import type { Address } from "../address.ts";
import { dataTable, valueColumn } from "../cells.ts";
import { type Content, type Html, html } from "../html.ts";
import { emptyState, pageOf } from "../parts.ts";
import { changeTable } from "./change-table.ts";
import {
  CHANGE_KINDS,
  changedAnything,
  type ChangeKind,
  commitLink,
  moment,
  stepLinks,
  timeField,
} from "./frame.ts";
import type { Log, ShownHistory } from "./shown-history.ts";

/** Items of each kind on the page of all kinds, and on a page of one. */
const [FIRST_FEW, PAGE_SIZE] = [25, 100];

/** A side that is undefined lies before the first commit. */
export interface Sides {
  from: Point | undefined;
  to: Point | undefined;
}

/** Without `from`, what one commit did; with neither, the last commit that changed something. */
export function askedSides(
  { query }: Address,
  { points }: Log,
  at: (when: string) => Point | undefined,
): Sides {
  const [fromText, toText] = [query.get("from"), query.get("to")];
  const to = toText ? at(toText) : !fromText && points.findLast(changedAnything) || points.at(-1);
  if (fromText) return { from: at(fromText), to };
  return { from: points[points.findIndex(({ id }) => id === to?.id) - 1], to };
}

export function diffView(
  address: Address,
  history: ShownHistory,
  log: Log,
  { from, to, diff }: Sides & { diff: Diff },
  actions?: Content,
): Html {
  const only = CHANGE_KINDS.find((kind) => kind === address.query.get("only"));
  const sections = (only ? [only] : CHANGE_KINDS)
    .filter((kind) => diff[kind].length > 0)
    .map((kind) => section(address, history, diff, kind, kind === only));
  const chips = CHANGE_KINDS.map((kind) => {
    const href = address.link({ only: kind === only ? null : kind });
    const text = `${grouped(diff[kind].length)} ${kind}${kind === only ? " ×" : ""}`;
    return html`<a class="badge ${kind}" href="${href}">${text}</a>`;
  });
  const side = (point: Point | undefined): Content =>
    point ? [moment(point), " (", commitLink(history, point), ")"] : "before the first commit";
  return html`
    ${controls(address, history, log, from, to)}
    <div class="heading">
      <p class="actions">${chips} <span class="muted">from ${side(from)} to ${side(to)}</span></p>
      <div class="actions">${actions}</div>
    </div>
    ${sections.length > 0
      ? sections
      : emptyState("No differences", "Choose moments further apart.")}
  `;
}

function controls(
  address: Address,
  history: ShownHistory,
  log: Log,
  from?: Point,
  to?: Point,
): Html {
  const timeOf = (point?: Point): number => point ? Date.parse(point.at) : log.times[0] - 1000;
  return html`
    <div class="heading">
      <form class="fields" action="${address.path}">
        ${timeField("From", "from", timeOf(from))}
        ${timeField("To", "to", timeOf(to))}
        <button class="primary">Compare</button>
      </form>
      <div class="actions">${to &&
        stepLinks(log, to, (point) => history.commitHref(point))}</div>
    </div>
  `;
}

function section(
  address: Address,
  history: ShownHistory,
  diff: Diff,
  kind: ChangeKind,
  alone: boolean,
): Html {
  const all: DiffItem[] = diff[kind];
  const { shown, pager } = alone ? pageOf(address, all, PAGE_SIZE) : {
    shown: all.slice(0, FIRST_FEW),
    pager: all.length > FIRST_FEW &&
      html`<p><a href="${address.link({ only: kind })}">See all ${grouped(all.length)}</a></p>`,
  };
  const body = kind === "changed"
    ? (shown as ChangedItem[]).map((item) =>
      html`<article class="card"><h3>${itemLink(history, item)}</h3>${
        changeTable(history, item.changes)
      }</article>`
    )
    : recordTable(history, `Items ${kind}`, diff.columns[kind === "added" ? "to" : "from"], shown);
  return html`
    <section>
      <h2 class="key ${kind}">${count(all.length, "item")} ${kind}</h2>
      ${body}${pager}
    </section>
  `;
}

function itemLink(history: ShownHistory, { item, record }: DiffItem): Html {
  return html`<a class="row-link" href="${history.itemHref(item)}">${
    history.itemLabel(record, item)
  }</a>`;
}

function recordTable(
  history: ShownHistory,
  label: string,
  all: string[],
  items: DiffItem[],
): Html {
  const [lead, ...columns] = history.arranged(all);
  return dataTable(label, items, [
    { title: lead ?? "Item", content: (item) => itemLink(history, item) },
    ...columns.map((column) =>
      valueColumn(
        column,
        items,
        ({ record }) => record[column],
        (value) => history.shown(column, value),
      )
    ),
  ]);
}

// Which elements of an XML file are its records, when no path says so.
import { severalPaths } from "../path.ts";
import type { Element } from "./elements.ts";
import { byName, hasStructure } from "./values.ts";

/** What a feed says of itself, in Atom. */
const FEED_FACTS =
  /:|^(id|title|subtitle|updated|link|author|contributor|category|generator|icon|logo|rights)$/;

/** In RSS and Atom the standard names the record, however few there are. */
export function feedEntryName({ name, children }: Element): string | undefined {
  const names = children.map(({ name }) => name);
  if (/^(rss|rdf:RDF)$/.test(name) && names.includes("channel")) {
    const others = children.flatMap((child) => child.name === "channel" ? child.children : child);
    const hasItems = others.some(({ name }) => name === "item");
    return hasItems || findRepeatedIn(others) === undefined ? "item" : undefined;
  }
  const prefix = /^(\w+:)?feed$/.exec(name);
  if (!prefix) return undefined;
  const entry = `${prefix[1] ?? ""}entry`;
  const isBare = names.every((name) => FEED_FACTS.test(name)) &&
    findRepeatedIn(children.filter(({ name }) => !/author|contributor/.test(name))) === undefined;
  return names.includes(entry) || isBare ? entry : undefined;
}

function findRepeatedIn(elements: Element[]): Element[] | undefined {
  return [...byName(elements).values()]
    .find((group) => group.length > 1 && group.some(({ children }) => children.length > 0));
}

/**
 * One of the records: the outermost elements that repeat and have structure. A list of one is known
 * by its name, as in `<orders><order>`, or else by having nothing beside it.
 */
export function findRecord(root: Element): Element | undefined {
  let only: Element | undefined;
  let plain: Element | undefined;
  for (let level = [root]; level.length > 0; level = level.flatMap(({ children }) => children)) {
    const groups = level.flatMap(({ children }) => [...byName(children).values()]);
    const repeated = groups.filter((group) => group.length > 1);
    const lists = repeated.filter((group) => group.some(hasStructure));
    const rich = lists.filter((group) => group.some(({ children }) => children.length > 0));
    // Inside what may be the one record, a list of one is just a part of it.
    const lone = only && hasFields(only) ? [] : level.flatMap(loneItemOf);
    if (lone.length === 1 && rich.length === 0 && (lists.length === 0 || lone[0].children.length)) {
      return lone[0];
    }
    if (namesOf(lists).length === 1) return lists[0][0];
    if (lists.length > 1) {
      // A feed has a few <link> elements beside its many <entry> elements.
      if (namesOf(rich).length === 1) return rich[0][0];
      throw severalPaths(namesOf(lists));
    }
    if (groups.length !== 1 || level.length !== 1 || level[0] !== (only ?? root)) continue;
    if (repeated.length === 1) plain = only?.attributes.some(isId) ? only : repeated[0][0];
    else if (hasStructure(groups[0][0])) only = groups[0][0];
  }
  return plain ?? only;
}

function loneItemOf({ name, children }: Element): Element[] {
  const items = children.filter((child) => hasStructure(child) && isListOf(name, child.name));
  return items.length === 1 ? items : [];
}

/** As `orders`, `OrderList`, `open_orders` and `ArrayOfOrder` are of `order`. */
function isListOf(parent: string, child: string): boolean {
  const [list, item] = [parent, child].map((name) => name.replace(/^.*:|[-_.]/g, "").toLowerCase());
  const plurals = ["s", "es", "list", "set", "collection"].map((ending) => item + ending);
  return [...plurals, item.replace(/y$/, "") + "ies", `arrayof${item}`, `listof${item}`]
    .some((plural) => list.endsWith(plural));
}

function hasFields({ attributes, children }: Element): boolean {
  return attributes.some(isId) || children.some(({ name }) => isId([name]));
}

function isId([name]: string[]): boolean {
  return /(^|[-_:])(id|guid|uuid|key|code|number|no|ref)$/i.test(name) || /[a-z]I[dD]$/.test(name);
}

function namesOf(lists: Element[][]): string[] {
  return [...new Set(lists.map(([{ name }]) => name))];
}

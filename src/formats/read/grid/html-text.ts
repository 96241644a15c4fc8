// A page's tree, and its text as a browser would show it.
import { parse } from "parse5";
import { adapter, type Htmlparser2TreeAdapterMap } from "parse5-htmlparser2-tree-adapter";
import { InputError } from "../../../base/errors.ts";
import { grouped } from "../../../base/wording.ts";

export type Page = Htmlparser2TreeAdapterMap["document"];
export type Tag = Htmlparser2TreeAdapterMap["element"];
export type PageNode = Htmlparser2TreeAdapterMap["node"];

/** Far above the limit for other formats, because pages leave tags open. */
const MAX_DEPTH = 2000;
const MAX_TAGS = 2_000_000;
const NO_ATTRIBUTES = Object.freeze(Object.create(null));
const UNSEEN = /^(head|script|style|template|noscript|svg|iframe|select)$/;
const BLOCKS =
  /^(address|article|aside|blockquote|br|caption|d[dlt]|details|div|fieldset|figcaption|figure|footer|form|h[1-6r]|header|li|main|nav|[ou]l|p|pre|section|summary|table|tr)$/;

export function parsePage(text: string): Page {
  let [depth, tags] = [0, 0];
  const refuse = (what: string): never => {
    throw new InputError(`the page has ${what} (the limit)`);
  };
  const treeAdapter: typeof adapter = {
    ...adapter,
    // Each tag would keep three tables for its attributes, which take most of a page's memory.
    createElement(name, namespace, attributes): Tag {
      const tag = adapter.createElement(name, namespace, attributes);
      // These two may be given more attributes later.
      if (name === "html" || name === "body") return tag;
      tag["x-attribsNamespace"] = tag["x-attribsPrefix"] = undefined;
      if (attributes.length === 0) tag.attribs = NO_ATTRIBUTES;
      return tag;
    },
    // The parser adds a character at a time; reading the string joins those links, and frees them.
    insertText: (parent, text) => (Number(text), adapter.insertText(parent, text)),
    onItemPush(): void {
      if (++depth > MAX_DEPTH) refuse(`tags nested more than ${grouped(MAX_DEPTH)} levels deep`);
      if (++tags > MAX_TAGS) refuse(`more than ${grouped(MAX_TAGS)} tags`);
    },
    onItemPop: () => void depth--,
  };
  return parse(text, { treeAdapter });
}

export function tagsIn(parent: Tag): Tag[] {
  return parent.children.filter(adapter.isElementNode);
}

/** A line for each block, with white space collapsed. */
export function shownText(root: PageNode): string {
  const parts: string[] = [];
  const visit = (node: PageNode, keepsLines: boolean): void => {
    if (adapter.isTextNode(node)) {
      parts.push(keepsLines ? node.data : node.data.replace(/[\r\n]/g, " "));
    }
    if (!("children" in node)) return;
    const name = adapter.isElementNode(node) ? node.name : "";
    if (node !== root && name !== "" && isHidden(node as Tag)) return;
    const edge = BLOCKS.test(name) ? "\n" : name === "td" || name === "th" ? " " : "";
    parts.push(edge);
    for (const child of node.children) visit(child, keepsLines || name === "pre");
    parts.push(edge);
  };
  visit(root, false);
  return parts.join("").replace(/[ \t\f\xa0]+/g, " ").replace(/ ?\n[ \n]*/g, "\n").trim();
}

function isHidden({ name, attribs }: Tag): boolean {
  return UNSEEN.test(name) ||
    name === "span" && ("hidden" in attribs || /display\s*:\s*none/i.test(attribs.style ?? ""));
}

// What keeps a cell's text inside its cell, in each markup. All other markup in the text is left
// alone, so that a query can still build links.

/** Gives the text to write for a cell of the column with that index. */
export type CellEscape = (text: string, column: number) => string;

const LINE_BREAK = /\r\n|[\r\n]/g;
const TABLE_TAG = /<(?=\/?(?:table|thead|tbody|tfoot|t[dhr])\b|!--)/gi;

/** For the markups that take HTML. */
function inOneHtmlCell(text: string): string {
  return text.replace(TABLE_TAG, "&lt;").replace(LINE_BREAK, "<br>");
}

/** Escape the bars that are not inside a `link`, where the markup has its own use for them. */
function barsOutside(link: RegExp, bar: string): (text: string) => string {
  const pattern = new RegExp(`${link.source}|\\|`, "g");
  return (text) => text.replace(pattern, (match) => match === "|" ? bar : match);
}

const jiraBars = barsOutside(/\[[^[\]\r\n]*\]/, "\\|");
const wikiBars = barsOutside(/\[\[[^[\]\r\n]*\]\]|\{\{[^{}\r\n]*\}\}/, "&#124;");
const CONTROLS: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r" };

export const ESCAPES = {
  markdown: (text) => inOneHtmlCell(text.replace(/(\\*)\|/g, "$1$1\\|")),
  entities: (text) => inOneHtmlCell(text.replaceAll("|", "&#124;")),
  mediawiki: (text) => inOneHtmlCell(wikiBars(text).replaceAll("!!", "!&#33;")),
  jira: (text) => jiraBars(text).replace(LINE_BREAK, " \\\\ "),
  moinmoin: (text) => text.replace(/\|(?=\|)/g, "|``").replace(LINE_BREAK, "<<BR>>"),
  org: (text) => text.replaceAll("|", "\\vert{}").replace(LINE_BREAK, " "),
  asciidoc: (text) => text.replaceAll("|", "\\|").replace(LINE_BREAK, " +\n"),
  tsv: (text) => text.replace(/[\t\r\n]/g, (control) => CONTROLS[control]),
  // Text in the first column starts a row.
  rst: (text, column) => column === 0 ? text.replace(LINE_BREAK, " ") : text,
  // A blank line would end the table.
  latex: (text) => text.replace(LINE_BREAK, " "),
} satisfies Record<string, CellEscape>;

// The styles of `--fmt`, under the names that Python's tabulate gives them.
import { type CellEscape, ESCAPES } from "./table-escapes.ts";
import type { Block, Layout, LayoutRules } from "./table-layout.ts";

export interface TableStyle extends LayoutRules {
  draw(layout: Layout): Iterable<string>;
}

type Rule = (layout: Layout) => string;
type Line = (cells: string[], layout: Layout) => string;

interface Parts {
  top?: Rule;
  header?: Line;
  underHeader?: Rule;
  row: Line;
  between?: Rule;
  bottom?: Rule;
  /** The rule under the header takes the place of those at the top and the bottom. */
  openEnded?: boolean;
}

function style(parts: Parts, rules: LayoutRules = { multiline: true }): TableStyle {
  function* draw(layout: Layout): Generator<string> {
    const rule = (part?: Rule): string[] => part ? [part(layout)] : [];
    const edge = (part?: Rule): string[] => parts.openEnded && layout.header ? [] : rule(part);
    const lines = (block: Block, line: Line): string[] => block.map((cells) => line(cells, layout));
    const between = rule(parts.between);
    yield* edge(parts.top);
    if (layout.header) {
      yield* lines(layout.header, parts.header ?? parts.row);
      yield* rule(parts.underHeader);
    }
    let isFirst = true;
    for (const block of layout.rows) {
      if (!isFirst) yield* between;
      yield* lines(block, parts.row);
      isFirst = false;
    }
    yield* edge(parts.bottom);
  }
  return { ...rules, draw };
}

/** For markup in which a row cannot be spread over several lines. */
function markup(parts: Parts, escape?: CellEscape): TableStyle {
  return style(parts, { escape });
}

function joined(
  [start, separator, end]: string[],
  cell: (text: string, numeric: boolean) => string = (text) => text,
): Line {
  return (cells, { numeric }) =>
    (start + cells.map((text, i) => cell(text, numeric[i])).join(separator) + end).trimEnd();
}

/** Cells between bars, a space away from them. */
function bars(bar: string): Line {
  return joined([`${bar} `, ` ${bar} `, ` ${bar}`]);
}

/** From its left end, fill, crossing and right end, as in `+-++`. */
function ruled([start, fill, crossing, end]: Iterable<string>): Rule {
  return ({ widths }) => start + widths.map((width) => fill.repeat(width + 2)).join(crossing) + end;
}

/** A rule with a colon on the side to which each column is aligned. */
function marked(fill: string, crossing: string): Rule {
  return ({ widths, numeric }) => {
    const runs = widths.map((width, i) => {
      const run = fill.repeat(width + 1);
      return numeric[i] ? `${run}:` : `:${run}`;
    });
    return crossing + runs.join(crossing) + crossing;
  };
}

function underlined(fill: string): Rule {
  return ({ widths }) => widths.map((width) => fill.repeat(width)).join("  ").trimEnd();
}

/** The bar, then the rules: top, under the header, between rows, bottom. */
const BOXES = {
  "": "| +-++ +=++ +-++ +-++",
  simple_: "│ ┌─┬┐ ├─┼┤ ├─┼┤ └─┴┘",
  rounded_: "│ ╭─┬╮ ├─┼┤ ├─┼┤ ╰─┴╯",
  heavy_: "┃ ┏━┳┓ ┣━╋┫ ┣━╋┫ ┗━┻┛",
  mixed_: "│ ┍━┯┑ ┝━┿┥ ├─┼┤ ┕━┷┙",
  double_: "║ ╔═╦╗ ╠═╬╣ ╠═╬╣ ╚═╩╝",
  fancy_: "│ ╒═╤╕ ╞═╪╡ ├─┼┤ ╘═╧╛",
};

function box(drawing: string): Parts {
  const [bar, ...rules] = drawing.split(" ");
  const [top, underHeader, between, bottom] = rules.map(ruled);
  return { row: bars(bar), top, underHeader, between, bottom };
}

const HTML_ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#x27;",
};
const RIGHT_ALIGNED = 'style="text-align: right;"';

function html(escape: (text: string) => string): TableStyle {
  const line = (tag: string): Line =>
    joined(
      ["<tr>", "", "</tr>"],
      (text, numeric) => `<${tag}${numeric ? ` ${RIGHT_ALIGNED}` : ""}>${escape(text)}</${tag}>`,
    );
  return markup({
    top: ({ header }) => `<table>\n<${header ? "thead" : "tbody"}>`,
    header: line("th"),
    underHeader: () => "</thead>\n<tbody>",
    row: line("td"),
    bottom: () => "</tbody>\n</table>",
  });
}

const LATEX_ESCAPES: Record<string, string> = {
  "^": "\\^{}",
  "~": "\\textasciitilde{}",
  "\\": "\\textbackslash{}",
  "<": "\\ensuremath{<}",
  ">": "\\ensuremath{>}",
};

function escapeLatex(text: string): string {
  return text.replace(/[&%$#_{}^~\\<>]/g, (sign) => LATEX_ESCAPES[sign] ?? `\\${sign}`)
    // At the start of a row, these would belong to the command that ends the row before.
    .replace(/^[[*]/, "{}$&");
}

function latex(
  environment: string,
  [top, middle, bottom]: string[],
  escape: (text: string) => string = escapeLatex,
): TableStyle {
  const alignments = ({ numeric }: Layout): string =>
    numeric.map((right) => right ? "r" : "l").join("");
  return markup({
    top: (layout) => `\\begin{${environment}}{${alignments(layout)}}\n${top}`,
    underHeader: () => middle,
    row: joined([" ", " & ", " \\\\"], escape),
    bottom: () => `${bottom}\n\\end{${environment}}`,
  }, escape === asIs ? undefined : ESCAPES.latex);
}

function mediawikiLine(bar: string): Line {
  const cell = (text: string, numeric: boolean): string =>
    (numeric ? 'align="right"| ' : "") + text;
  return joined([`${bar} `, ` ${bar}${bar} `, ""], cell);
}

function moinmoinLine(emphasis: string): Line {
  return joined(
    ["||", "||", "||"],
    (text, numeric) => `${numeric ? `<${RIGHT_ALIGNED}>` : ""} ${emphasis} ${text} ${emphasis} `,
  );
}

function asciidocTop({ widths, numeric, header }: Layout): string {
  const columns = widths.map((width, i) => `${numeric[i] ? ">" : "<"}${width + 2}`);
  return `[cols="${columns}"${header ? ',options="header"' : ""}]\n|====`;
}

const spaced = joined(["", "  ", ""]);
const [dashes, equals] = [underlined("-"), underlined("=")];
const [plusRule, pipeRule, githubRule] = [ruled("+-++"), marked("-", "|"), ruled("|-||")];
const HLINES = ["\\hline", "\\hline", "\\hline"];
const asIs = (text: string): string => text;

export const TABLE_STYLES: ReadonlyMap<string, TableStyle> = new Map(Object.entries({
  ...Object.fromEntries(
    Object.entries(BOXES).flatMap(([prefix, drawing]) => [
      [`${prefix}grid`, style(box(drawing))],
      [`${prefix}outline`, style({ ...box(drawing), between: undefined })],
    ]),
  ),
  simple: style({ row: spaced, top: dashes, underHeader: dashes, bottom: dashes, openEnded: true }),
  plain: style({ row: spaced }),
  rst: style(
    { row: spaced, top: equals, underHeader: equals, bottom: equals },
    { multiline: true, blankFirstCell: "..", escape: ESCAPES.rst },
  ),
  colon_grid: style({ ...box(BOXES[""]), underHeader: marked("=", "+") }),
  psql: style({ row: bars("|"), top: plusRule, underHeader: ruled("|-+|"), bottom: plusRule }),
  pretty: style(
    { row: bars("|"), top: plusRule, underHeader: plusRule, bottom: plusRule },
    { multiline: true, centered: true },
  ),
  presto: style({ row: joined([" ", " | ", ""]), underHeader: ruled(["", "-", "+", ""]) }),
  orgtbl: markup({ row: bars("|"), underHeader: ruled("|-+|") }, ESCAPES.org),
  pipe: markup(
    { row: bars("|"), top: pipeRule, underHeader: pipeRule, openEnded: true },
    ESCAPES.markdown,
  ),
  github: markup(
    { row: bars("|"), top: githubRule, underHeader: githubRule, openEnded: true },
    ESCAPES.markdown,
  ),
  jira: markup({ header: bars("||"), row: bars("|") }, ESCAPES.jira),
  youtrack: markup({
    header: joined(["||  ", "  ||  ", "  ||"]),
    row: joined(["|  ", "  |  ", "  |"]),
  }, ESCAPES.entities),
  textile: markup({
    header: joined(["|_.  ", " |_. ", " |"]),
    row: (cells, layout) =>
      joined(["|", " |", " |"], (text, numeric) => `${numeric ? ">" : "<"}. ${text}`)(
        cells.with(0, `${cells[0]} `),
        layout,
      ),
  }, ESCAPES.entities),
  mediawiki: markup({
    top: () => '{| class="wikitable" style="text-align: left;"\n|+ <!-- caption -->\n|-',
    header: mediawikiLine("!"),
    underHeader: () => "|-",
    row: mediawikiLine("|"),
    between: () => "|-",
    bottom: () => "|}",
  }, ESCAPES.mediawiki),
  moinmoin: markup({ header: moinmoinLine("'''"), row: moinmoinLine("") }, ESCAPES.moinmoin),
  asciidoc: markup(
    { top: asciidocTop, row: joined(["| ", " | ", ""]), bottom: () => "|====" },
    ESCAPES.asciidoc,
  ),
  tsv: markup({ row: joined(["", "\t", ""]) }, ESCAPES.tsv),
  html: html((text) => text.replace(/[&<>"']/g, (sign) => HTML_ESCAPES[sign])),
  unsafehtml: html(asIs),
  latex: latex("tabular", HLINES),
  latex_raw: latex("tabular", HLINES, asIs),
  latex_booktabs: latex("tabular", ["\\toprule", "\\midrule", "\\bottomrule"]),
  latex_longtable: latex("longtable", HLINES.with(1, "\\hline\n\\endhead")),
}));

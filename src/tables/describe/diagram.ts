// Tables and their foreign keys, as the source of a diagram.
import type { Connection } from "../../sqlite/connection.ts";
import { foldName } from "../../sqlite/quote.ts";
import {
  type Column,
  columnsOf,
  type ForeignKey,
  foreignKeysOf,
  ordinaryTableNames,
  requireTableOrView,
} from "../introspect.ts";

/** What {@link diagram} draws, and for which program. */
export interface DiagramOptions {
  /** Default: every ordinary table. */
  tables?: readonly string[];
  /** Default: `graphviz`. */
  format?: "graphviz" | "mermaid";
}

interface Box {
  /** Ours, because neither language can take every name as an identifier. */
  id: string;
  name: string;
  columns: Column[];
  keys: ForeignKey[];
}

interface Arrow {
  from: Box;
  to: Box;
  key: ForeignKey;
}

/** The source text of a diagram. A key to a table that is not drawn has no arrow. */
export function diagram(connection: Connection, options: DiagramOptions = {}): string {
  const names = options.tables?.map((name) => requireTableOrView(connection, name)) ??
    ordinaryTableNames(connection);
  const boxes = Array.from(new Set(names), (name, i): Box => ({
    id: `t${i + 1}`,
    name,
    columns: columnsOf(connection, name),
    keys: foreignKeysOf(connection, name).reverse(),
  }));
  const byName = new Map(boxes.map((box) => [foldName(box.name), box]));
  const arrows = boxes.flatMap((from) =>
    from.keys.flatMap((key): Arrow[] => {
      const to = byName.get(foldName(key.otherTable));
      return to ? [{ from, to, key }] : [];
    })
  );
  const draw = options.format === "mermaid" ? mermaid : graphviz;
  return draw(boxes, arrows).join("\n") + "\n";
}

/** `PK`, `FK`, both or neither. */
function marks(box: Box, column: Column): string {
  const isForeign = box.keys.some((key) => key.columns.includes(column.name));
  return [...column.pk ? ["PK"] : [], ...isForeign ? ["FK"] : []].join(", ");
}

function graphviz(boxes: Box[], arrows: Arrow[]): string[] {
  const escape = (text: string): string =>
    text.replace(/\p{Cc}/gu, " ").replaceAll("\\", "\\\\")
      .replace(/[&<>"[\]]/g, (character) => `&#${character.charCodeAt(0)};`);
  const port = (box: Box, name = ""): string => {
    const column = box.columns.find((candidate) => foldName(candidate.name) === foldName(name));
    return column ? `${box.id}:c${column.cid}` : box.id;
  };
  return [
    "digraph schema {",
    "  rankdir=LR;",
    '  node [shape=plain, fontname="Helvetica"];',
    '  edge [fontname="Helvetica"];',
    ...boxes.flatMap((box) => [
      `  ${box.id} [label=<<table border="0" cellborder="1" cellspacing="0" cellpadding="4">`,
      `    <tr><td bgcolor="lightgrey"><b>${escape(box.name) || " "}</b></td></tr>`,
      ...box.columns.map((column) => {
        const text = [column.name, column.type, marks(box, column)].filter(Boolean).join(" ");
        return `    <tr><td port="c${column.cid}" align="left">${escape(text)}</td></tr>`;
      }),
      "  </table>>];",
    ]),
    ...arrows.map(({ from, to, key }) => {
      const label = key.columns.length > 1 ? ` [label=<${escape(key.columns.join(", "))}>]` : "";
      return `  ${port(from, key.columns[0])} -> ${port(to, key.otherColumns[0])}${label};`;
    }),
    "}",
  ];
}

function mermaid(boxes: Box[], arrows: Arrow[]): string[] {
  const quoted = (text: string): string =>
    `"${
      (text.trim() || "(blank)").replace(
        /[^\p{L}\p{N} _,.-]/gu,
        (sign) => `#${sign.codePointAt(0)};`,
      )
    }"`;
  // An attribute must be a plain word that is no key mark; the true name follows as its comment.
  const word = (text: string): string =>
    text.replace(/[^\w\u00c0-\u1fff\u3040-\ud7ff]/g, "_").replace(/^(?=\d|$|[PFU]K$)/i, "_");
  const attribute = (box: Box, column: Column): string => {
    const name = word(column.name);
    const comment = name === column.name ? "" : quoted(column.name);
    return [word(column.type || "ANY"), name, marks(box, column), comment].filter(Boolean).join(
      " ",
    );
  };
  return [
    "erDiagram",
    ...boxes.flatMap((box) => [
      `  ${box.id}[${quoted(box.name)}] {`,
      ...box.columns.map((column) => `    ${attribute(box, column)}`),
      "  }",
    ]),
    ...arrows.map(({ from, to, key }) => {
      const required = from.columns.every(({ name, notNull }) =>
        notNull || !key.columns.includes(name)
      );
      const line = required ? "}o--||" : "}o--o|";
      return `  ${from.id} ${line} ${to.id} : ${quoted(key.columns.join(", "))}`;
    }),
  ];
}

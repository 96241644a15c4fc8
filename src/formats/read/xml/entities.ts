import type { SaxesParser } from "saxes";
import { excerpt, grouped } from "../../../base/wording.ts";

/** The characters that a file's own entities may add to it, in all. */
const MAX_EXPANSION = 10_000_000;
const MAX_DEPTH = 40;
const DECLARATION = /<!--[^]*?-->|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/g;

/** Add a DOCTYPE's entities to the parser's table. Using an external one is an error. */
export function declareEntities(
  doctype: string,
  entities: Record<string, string>,
  fail: (message: string) => never,
): void {
  let expanded = 0;
  let depth = 0;
  const resolve = (reference: string, name: string): string => {
    if (name[0] !== "#") return entities[name] ?? fail(`not XML: undefined entity ${reference}`);
    const point = Number(`0${name.slice(1)}`);
    return point <= 0x10ffff ? String.fromCodePoint(point) : fail(`not XML: bad ${reference}`);
  };
  const expand = (name: string, text: string | undefined): string => {
    if (text === undefined) fail(`&${name}; is an external entity, and those are never read`);
    if ((expanded += text.length + 1) > MAX_EXPANSION || ++depth > MAX_DEPTH) {
      fail(`entities expand to over ${grouped(MAX_EXPANSION)} characters (the limit)`);
    }
    const result = text.replace(/&([^\s&;]+);/g, resolve);
    depth--;
    return result;
  };
  for (const [, name, double, single] of doctype.matchAll(DECLARATION)) {
    if (name === undefined || name in entities) continue;
    Object.defineProperty(entities, name, { get: () => expand(name, double ?? single) });
  }
}

/** What is wrong with an `&`, and how many lines the parser has read since. */
export interface EntityFault {
  cause: string;
  linesBack: number;
}

/**
 * The parser takes all from an `&` to the next `;` for an entity's name, and its errors name
 * neither. The result tells whether the error at hand is of that kind.
 */
export function watchEntities(parser: SaxesParser): () => EntityFault | undefined {
  let unknown: string | undefined;
  parser.ENTITIES = new Proxy(parser.ENTITIES, {
    get(entities, name: string): string | undefined {
      const text = entities[name];
      if (text === undefined) unknown = name;
      return text;
    },
  });
  return () => {
    const unfinished = (parser as unknown as { entity: string }).entity;
    const name = unknown ?? unfinished;
    if (!name) return undefined;
    const cause = unknown !== undefined && /^[\w.-]+$/.test(name)
      ? `undefined entity &${name};. XML lacks HTML's entities, so write the character itself`
      : `the ampersand in "&${excerpt(name.split(/[<\n]/)[0], 20)}" must be written &amp;`;
    return { cause, linesBack: name.split("\n").length - 1 };
  };
}

// What a field is likely to be, by how its values are written and what it is called.
import type { Field } from "./table.ts";
import { type Kind, wordsOf } from "./value-kinds.ts";

const BY_KIND: Record<Kind, number> = {
  code: 0.12,
  link: 0.08,
  name: 0,
  integer: -0.15,
  time: -0.15,
  prose: -0.2,
  nested: -0.3,
  decimal: -0.4,
};
const ID_WORD = /^(id|uuid|guid|uid|key|identifier|slug|sku|isbn|doi|fips|symbol|ticker)$/;
const CODE_WORD = /^(code|number|no|nr|ref|reference|link|url|uri|iso|zip|\w{3,}id)$/;
const ROW_NAME = /^(objectid\d*|esrioid|fid|oid|rowid|row|rownum(ber)?|index|idx|column1)$/;

/** Whether a field is called what databases and exports call the numbers of their rows. */
export function isRowNumber({ name }: Field): boolean {
  return ROW_NAME.test(wordsOf(name).join(""));
}

export function isCalledId({ name }: Field): boolean {
  const words = wordsOf(name);
  return ID_WORD.test(words.at(-1) ?? "") || words[0] === "id";
}

function isCalledCode({ name }: Field): boolean {
  return CODE_WORD.test(wordsOf(name).at(-1) ?? "");
}

export function isCoordinate({ name, kind }: Field): boolean {
  const last = wordsOf(name).at(-1) ?? "";
  return kind === "decimal" && /^(lat|latitude|lon|lng|long|longitude|x|y)$/.test(last);
}

/** A number that nothing marks as a label. */
export function isMeasurement(field: Field): boolean {
  return (field.kind === "decimal" || field.kind === "integer") && !isCoordinate(field) &&
    !isCalledId(field) && !isCalledCode(field);
}

/** How likely a field is to be in the key, before its history is looked at. */
export function promiseOf(field: Field): number {
  if (isRowNumber(field)) return -0.2;
  const early = 0.04 / (1 + field.at);
  if (isCalledId(field)) return early + (wordsOf(field.name).length === 1 ? 0.3 : 0.25);
  if (field.isPosition) return -0.35;
  if (isCoordinate(field)) return -0.2;
  if (/phone|fax|mail|zip|postal/i.test(field.name)) return -0.03;
  if (isCalledCode(field) && field.kind !== "decimal") return early + 0.15;
  return early + BY_KIND[field.kind];
}

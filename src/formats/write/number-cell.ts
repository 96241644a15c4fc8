// Everyday numbers, written as `numberText` writes them but with no string in between.
import type { Statement } from "../../sqlite/statement.ts";
import { CellType } from "../../sqlite/symbols.ts";
import type { OutputBuffer } from "./output-buffer.ts";

const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

/** Returns false, having written nothing, if the cell is no number or needs the general way. */
export function writeNumberCell(
  out: OutputBuffer,
  statement: Statement,
  column: number,
  type: number,
): boolean {
  if (type !== CellType.integer && type !== CellType.float) return false;
  const value = statement.cellNumber(column);
  const size = Math.abs(value);
  out.reserve(20);
  if (type === CellType.integer) {
    if (size > 0x7fffffff) return false;
    if (value < 0) out.bytes[out.length++] = MINUS;
    out.length = writeDigits(out.bytes, out.length, size | 0, 1);
    return true;
  }
  // A decimal of at most 15 digits that reads back as the value is its shortest form.
  const millionths = Math.round(size * 1e6);
  if (size < 1e-4 || size >= 1e9 || millionths / 1e6 !== size) return false;
  const bytes = out.bytes;
  const whole = size | 0;
  if (value < 0) bytes[out.length++] = MINUS;
  const point = writeDigits(bytes, out.length, whole, 1);
  bytes[point] = POINT;
  let end = writeDigits(bytes, point + 1, millionths - whole * 1e6 | 0, 6);
  while (end > point + 2 && bytes[end - 1] === ZERO) end--;
  out.length = end;
  return true;
}

function writeDigits(bytes: Uint8Array, start: number, value: number, atLeast: number): number {
  let count = 1;
  for (let limit = 10; count < 10 && value >= limit; limit = limit * 10 | 0) count++;
  const end = start + Math.max(count, atLeast);
  for (let at = end - 1; at >= start; at--) {
    const rest = value / 10 | 0;
    bytes[at] = ZERO + value - rest * 10;
    value = rest;
  }
  return end;
}

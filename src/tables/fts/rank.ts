// FTS4 has no ranking of its own. It offers counts, from which this makes an Okapi BM25 score.
import { StrataError } from "../../base/errors.ts";
import type { SqlValue } from "../../base/value.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { createFunction } from "../../sqlite/functions.ts";

const K1 = 1.2;
const B = 0.75;
/** The weight of a word that most rows hold. The formula alone would count it against a row. */
const LEAST_WEIGHT = 1e-6;

const registered = new WeakSet<Connection>();

/** Add `rank_bm25(matchinfo(TABLE, 'pcnalx'))`. As in FTS5, the best match has the lowest rank. */
export function registerFts4Bm25(connection: Connection): void {
  if (registered.has(connection)) return;
  createFunction(connection, "rank_bm25", rankBm25, { arity: 1, deterministic: true });
  registered.add(connection);
}

function rankBm25(matchInfo: SqlValue): number | null {
  // Outside a MATCH query there are no counts.
  if (!(matchInfo instanceof Uint8Array) || matchInfo.length === 0) return null;
  const counts = new Uint32Array(matchInfo.slice().buffer, 0, matchInfo.length >> 2);
  const [phrases, columns, rows] = counts;
  const [averageLengths, lengths, hits] = [3, 3 + columns, 3 + 2 * columns];
  if (counts.length !== hits + 3 * phrases * columns) {
    throw new StrataError("it needs the result of matchinfo(TABLE, 'pcnalx')");
  }
  let score = 0;
  for (let i = 0; i < phrases * columns; i++) {
    const [hitsHere, rowsWithHits] = [counts[hits + 3 * i], counts[hits + 3 * i + 2]];
    const column = i % columns;
    const relativeLength = counts[lengths + column] / (counts[averageLengths + column] || 1);
    const weight = Math.log((rows - rowsWithHits + 0.5) / (rowsWithHits + 0.5));
    const saturation = hitsHere * (K1 + 1) / (hitsHere + K1 * (1 - B + B * relativeLength));
    score += (weight > 0 ? weight : LEAST_WEIGHT) * saturation;
  }
  return -score;
}

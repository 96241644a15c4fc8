import { DIFF_COLUMNS, diffJson, diffRows } from "../../history/travel/describe.ts";
import { exportLinks, exportRows, jsonResponse } from "../export.ts";
import { htmlPage } from "../layout.ts";
import { askedSides, diffView } from "../views/history/diff.ts";
import type { Visit } from "../visit.ts";
import type { ServedHistory } from "./histories.ts";

/** A moment before any history. */
const START = "first~1";

export function diffPage(visit: Visit, history: ServedHistory): Response {
  const { from, to } = askedSides(visit, history.log, (when) => history.atOrBefore(when));
  const diff = history.travel.diff(from ?? START, to ?? START);
  if (visit.format === "json") return jsonResponse(diffJson(diff));
  if (visit.format !== "html") {
    const name = `${history.name}-diff`;
    return exportRows(visit, { name, columns: DIFF_COLUMNS, rows: [...diffRows(diff)] });
  }
  const content = diffView(visit, history, history.log, { from, to, diff }, exportLinks(visit));
  return htmlPage(visit, history.page("diff", content));
}

import { exportLinks, exportRows } from "../export.ts";
import { htmlPage } from "../layout.ts";
import { commitsView } from "../views/history/commits.ts";
import type { Visit } from "../visit.ts";
import type { ServedHistory } from "./histories.ts";

const COLUMNS = ["hash", "at", "present", "added", "changed", "removed"] as const;

export function commitsPage(visit: Visit, history: ServedHistory): Response {
  const { points } = history.log;
  if (visit.format !== "html") {
    const rows = points.map((point) => COLUMNS.map((column) => point[column]));
    return exportRows(visit, { name: `${history.name}-commits`, columns: [...COLUMNS], rows });
  }
  const content = commitsView(visit, history, history.log, exportLinks(visit));
  return htmlPage(visit, history.page("commits", content));
}

// A small history for the site's tests: h.db, with a commit at noon on each of 1 to 5 January 2024.
import { imported } from "./repo.ts";

export const MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script>";

const ridge = (acres, status = "Crews are on their way") => ({
  id: "r",
  Name: "Ridge Fire",
  county: "Butte",
  acres,
  status: `${MARKUP} ${status}, and the road to the east stays closed.`,
});
const creek = (acres) => ({ id: "c", Name: "Creek Fire", county: "Butte", acres });
const mesa = { id: "m", Name: "Mesa Fire", county: "Kern", acres: 7 };

export function firesHistory(dir) {
  return imported(dir, [
    [ridge(10), creek(3)],
    [ridge(250), creek(3), mesa],
    [ridge(4000, "Crews are holding"), mesa],
    [ridge(4000, "Crews are holding"), mesa, creek("3")],
    [mesa, creek("3")],
  ]);
}

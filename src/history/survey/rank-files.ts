// Which files of a repository hold its data.
import { count } from "../../base/wording.ts";
import { formatOfName } from "../../formats/read/format.ts";
import { recentChanges } from "../../git/activity.ts";
import type { Repository } from "../../git/repository.ts";
import { seriesOf } from "./series.ts";
import { sum } from "./survey.ts";

/** A file, folder or glob that could be imported. */
export interface RankedFile {
  /** From the top of the repository. */
  path: string;
  reason: string;
  score: number;
}

/** The data files of a repository, best first. */
export interface Ranking {
  files: RankedFile[];
  /** The first is clearly what the repository is for. */
  leads: boolean;
}

const RECENT_COMMITS = 1000;
const CLEAR_LEAD = 2.5;
const FEWEST_SCRAPES = 3;
/** So many files of one type in a folder are one collection. */
const MANY_SIBLINGS = 25;

const TOOLING = new RegExp(
  [
    String.raw`(^|/)(\.[^/]+|node_modules|vendor|venv|__pycache__|renv|templates|tests?)(/|$)`,
    String.raw`(^|/)(package|composer|deno|[jt]sconfig[^/]*|renovate|vercel|datapackage)\.jsonc?$`,
    String.raw`(^|/)(requirements[^/]*|constraints|runtime|robots|CMakeLists)\.txt$`,
    String.raw`(^|/)(_config|mkdocs|environment|strata|action|(docker-)?compose)\.ya?ml$`,
    String.raw`(^|/)(readme|licen[cs]e|copying|changelog|contributing|notice|authors)(\.\w+)?$`,
    String
      .raw`(^|/)(\w*file|cname|codeowners|pom\.xml)$|[-.]lock(\.\w+)?$|shrinkwrap|\.metadata\.json$`,
  ].join("|"),
  "i",
);
const NOT_DATA = new RegExp(
  String
    .raw`\.(py[ci]?|[cm]?[jt]sx?|rb|go|rs|java|kt|cs|c|cpp|h|php|pl|r|rmd|qmd|jl|lua|clj|exs?|` +
    "hs|swift|sh|bash|ps1|bat|sql|ipynb|s?css|vue|svelte|map|toml|ini|cfg|mod|sum|nix|rproj|log|" +
    "png|jpe?g|gif|svg|webp|ico|pdf|docx?|pptx?|xls|mp[34]|woff2?|ttf|db|sqlite3?|duckdb|rds|" +
    "rdata|rda|pkl|pickle|parquet|feather|shp|shx|dbf|prj|tar|tgz|7z|bz2|xz|jar|exe|bin)$",
  "i",
);

/** How likely a file of this type is to be the data, and not made from it. */
function typeWeight(path: string): number {
  if (/\.(md|rst)$/i.test(path)) return 0.1;
  if (/\.html?$/i.test(path)) return 0.35;
  return formatOfName(path) ? 1 : 0.6;
}

/** Rank the files at the head by how often they change and how much they hold. */
export async function rankPaths(repository: Repository): Promise<Ranking> {
  const { sizes, commits } = await recentChanges(repository, RECENT_COMMITS);
  const paths = new Set(sizes.keys().filter((path) => !TOOLING.test(path) && !NOT_DATA.test(path)));
  const groups: { path: string; members: string[]; what?: string }[] = [];
  const gather = (glob: string, members: string[], what: string): void => {
    const folder = glob.slice(0, glob.lastIndexOf("/", glob.indexOf("*")) + 1);
    const isAlone = folder !== "" &&
      sum(sizes.keys(), (path) => Number(path.startsWith(folder))) === members.length;
    groups.push({ path: isAlone ? folder.slice(0, -1) : glob, members, what });
    for (const member of members) paths.delete(member);
  };
  for (const [glob, members] of seriesOf([...paths])) {
    if (members.length >= FEWEST_SCRAPES) gather(glob, members, "files named by their time");
  }
  const siblings = Map.groupBy(paths, (path) => path.replace(/[^/]*?(\.\w+)?$/, "*$1"));
  for (const [glob, members] of siblings) {
    const isCollection = members.length >= MANY_SIBLINGS && glob.includes("/") ||
      members.length >= 3 && /\.html?$/.test(glob);
    if (isCollection) gather(glob, members, "files");
  }
  for (const path of paths) groups.push({ path, members: [path] });

  const groupOf = new Map(groups.flatMap((group) => group.members.map((path) => [path, group])));
  const changes = Map.groupBy(
    commits.flatMap((changed) => [...new Set(changed.map((path) => groupOf.get(path)))]),
    (group) => group,
  );
  const files = groups.map((group): RankedFile => {
    const { path, members, what } = group;
    const times = changes.get(group)?.length ?? 0;
    const size = sum(members, (member) => sizes.get(member)!) / members.length;
    const often = `changed in ${times} of the last ${count(commits.length, "commit")}`;
    return {
      path,
      reason: what ? `${members.length} ${what}, ${often}` : often,
      score: (times + 0.1) * typeWeight(members[0]) * Math.max(size, 200) ** 0.25,
    };
  }).sort((a, b) => b.score - a.score);
  // The same data in another format is no rival.
  const stem = ({ path }: RankedFile): string => path.replace(/\.\w+$/, "");
  const rival = files.find((file) => stem(file) !== stem(files[0]));
  return { files, leads: files.length > 0 && files[0].score >= (rival?.score ?? 0) * CLEAR_LEAD };
}

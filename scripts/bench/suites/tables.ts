// Reshaping a table: `deno task bench tables [ROWS]`.
import { shellWord } from "../../../src/base/wording.ts";
import type { Bench, Job } from "../measure.ts";
import { SAMPLE_COLUMNS, SAMPLE_ROWS, sampleTableSql, writeSampleCsv } from "../sample-data.ts";

type Columns = Record<string, string>;

const RUNS = 5;

function onCopy(command: string): Job {
  return { command, prepare: "cp sample.db work.db && sync work.db" };
}

/** Replace the table with one of these columns. They are copied by name, unless in `values`. */
function rebuildSql(columns: Columns, values: Columns = {}): string {
  const names = Object.keys(columns);
  return `CREATE TABLE fresh (${Object.entries(columns).map((column) => column.join(" "))});
    INSERT INTO fresh (rowid, ${names}) SELECT rowid, ${names.map((n) => values[n] ?? n)} FROM t;
    DROP TABLE t; ALTER TABLE fresh RENAME TO t;`;
}

/** Ages are text, so that there is a column to retype. */
const COLUMNS = { ...SAMPLE_COLUMNS, age: "TEXT" };
const { note: _note, ...WITHOUT_NOTE } = COLUMNS;
const { city: _city, ...WITHOUT_CITY } = COLUMNS;

/** The work, our command, and the least SQL that does the same. */
const AGAINST_SQL: [string, string, string][] = [
  [
    "transform: drop, rename, not null",
    "transform work.db t --drop note --rename name person --not-null email",
    rebuildSql({ ...WITHOUT_NOTE, email: "TEXT NOT NULL" }) +
    "ALTER TABLE t RENAME name TO person;",
  ],
  [
    "transform: text to integer",
    "transform work.db t --type age integer",
    rebuildSql(SAMPLE_COLUMNS, { age: "NULLIF(age, '')" }),
  ],
  [
    "extract",
    "extract work.db t city",
    `CREATE TABLE city (id INTEGER PRIMARY KEY, city TEXT);
    INSERT INTO city (city) SELECT DISTINCT city FROM t WHERE city IS NOT NULL;
    CREATE UNIQUE INDEX idx_city_city ON city (city);` + rebuildSql(
      { ...WITHOUT_CITY, city_id: "INTEGER REFERENCES city(id)" },
      { city_id: "(SELECT id FROM city WHERE city.city IS t.city)" },
    ),
  ],
  [
    "enable-fts",
    "enable-fts work.db t name note",
    `CREATE VIRTUAL TABLE t_fts USING FTS5 (name, note, content=t);
    INSERT INTO t_fts (rowid, name, note) SELECT rowid, name, note FROM t;`,
  ],
];

/** The work, the column, and the code in JavaScript and in Python. */
const CONVERSIONS: [string, string, string, string][] = [
  ["convert: upper case", "name", "value.toUpperCase()", "value.upper()"],
  ["convert: parsedatetime", "joined", "r.parsedatetime(value)", "r.parsedatetime(value)"],
  ["convert: jsonsplit", "note", 'r.jsonsplit(value, " ")', 'r.jsonsplit(value, " ")'],
  [
    "convert --multi",
    "--multi email",
    'const [user, host] = value.split("@"); return {user, host}',
    'user, host = value.split("@")\nreturn {"user": user, "host": host}',
  ],
];

export default function (bench: Bench, [rows = `${SAMPLE_ROWS}`]: string[]): void {
  if (!bench.has("sqlite3")) return bench.report("tables", "skipped: sqlite3 is not installed");
  writeSampleCsv(`${bench.folder}/sample.csv`, Number(rows));
  const create = sampleTableSql("t").replace("age INTEGER", "age TEXT");
  bench.shell(`sqlite3 sample.db '${create}' '.import --csv --skip 1 sample.csv t'`);
  const againstShell = (work: string, command: string, sql: string, atMost?: number): void =>
    bench.compare({
      work,
      ours: onCopy(`${bench.strata} ${command}`),
      peerName: "the sqlite3 shell",
      peer: onCopy(`sqlite3 -bail work.db ${shellWord(`BEGIN; ${sql} COMMIT;`)}`),
      atMost,
      runs: RUNS,
    });
  for (const comparison of AGAINST_SQL) againstShell(...comparison, 1.2);
  // No conversion can be faster than a bare UPDATE.
  const upperCase = "convert work.db t name 'value.toUpperCase()'";
  againstShell("convert: upper case", upperCase, "UPDATE t SET name = upper(name);", 1.3);
  const inPython = "convert work.db t name 'value.upper()' --python";
  if (bench.has("python3")) {
    againstShell("convert: upper case in Python", inPython, "UPDATE t SET name = upper(name);");
  }
  bench.memory("convert: peak memory", onCopy(`${bench.strata} ${upperCase}`));
  if (!bench.has("sqlite-utils")) {
    return bench.report("convert", "skipped: sqlite-utils is not installed");
  }
  for (const [work, column, ours, theirs] of CONVERSIONS) {
    const job = (program: string, code: string): Job =>
      onCopy(`${program} convert work.db t ${column} ${shellWord(code)} --silent`);
    bench.compare({
      work,
      ours: job(bench.strata, ours),
      peerName: "sqlite-utils",
      peer: job("sqlite-utils", theirs),
      atMost: 0.25,
      runs: work.includes("upper") ? RUNS : 1,
    });
  }
}

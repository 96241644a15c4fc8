// The table that the suites share: ten columns of mixed types, the same rows on every run.

export const SAMPLE_ROWS = 1_000_000;

export const SAMPLE_COLUMNS = {
  id: "INTEGER",
  name: "TEXT",
  email: "TEXT",
  city: "TEXT",
  age: "INTEGER",
  balance: "REAL",
  latitude: "REAL",
  joined: "TEXT",
  visits: "INTEGER",
  note: "TEXT",
} as const;

export type SampleRow = Record<keyof typeof SAMPLE_COLUMNS, string | number | null>;

const NAMES = ["Ada", "Björn", "Chidi", "Dolores", "Emeka", "Farah", "Grace", "Hiro", "Inês", "Jo"];
const CITIES = ["Lagos", "São Paulo", "Oslo", "Portland, OR", "Kyoto", "Lyon", "Cairo", "Perth"];
const WORDS = [
  "late",
  "paid",
  "renewal",
  "call",
  "back",
  "moved",
  "prefers",
  "email",
  "on",
  "hold",
];

/** A typed table for the rows, as the sqlite3 shell's `.import` needs. */
export function sampleTableSql(table: string): string {
  const columns = Object.entries(SAMPLE_COLUMNS).map((column) => column.join(" "));
  return `CREATE TABLE ${table} (${columns.join(", ")})`;
}

/** Some cells are null, some are not ASCII, and some need quotes in CSV. */
export function* sampleRows(count = SAMPLE_ROWS): Generator<SampleRow> {
  let state = 1;
  const below = (limit: number): number => (state = state * 48271 % 0x7fffffff) % limit;
  const pick = (choices: string[]): string => choices[below(choices.length)];
  const twoDigits = (limit: number): string => `${1 + below(limit)}`.padStart(2, "0");
  for (let id = 1; id <= count; id++) {
    yield {
      id,
      name: `${pick(NAMES)} ${pick(NAMES)}son`,
      email: `user${below(1e7)}@example.com`,
      city: pick(CITIES),
      age: 18 + below(70),
      balance: (below(2e6) - 5e5) / 100,
      latitude: (below(18e7) - 9e7) / 1e6,
      joined: `20${twoDigits(25)}-${twoDigits(12)}-${twoDigits(28)}`,
      visits: below(20) === 0 ? null : below(5000),
      note: below(50) === 0 ? `said "${pick(WORDS)}"` : `${pick(WORDS)} ${pick(WORDS)}`,
    };
  }
}

export function writeSampleCsv(path: string, count = SAMPLE_ROWS): void {
  const cell = (value: string | number | null): string =>
    typeof value === "string" && /[",]/.test(value)
      ? `"${value.replaceAll('"', '""')}"`
      : `${value ?? ""}`;
  const header = Object.keys(SAMPLE_COLUMNS).join(",") + "\n";
  writeLines(path, header, count, (row) => Object.values(row).map(cell).join(","));
}

export function writeSampleNdjson(path: string, count = SAMPLE_ROWS): void {
  writeLines(path, "", count, (row) => JSON.stringify(row));
}

function writeLines(
  path: string,
  header: string,
  count: number,
  format: (row: SampleRow) => string,
): void {
  Deno.writeTextFileSync(path, header);
  let pending = "";
  for (const row of sampleRows(count)) {
    pending += format(row) + "\n";
    if (pending.length < 1 << 20 && row.id !== count) continue;
    Deno.writeTextFileSync(path, pending, { append: true });
    pending = "";
  }
}

import assert from "node:assert/strict";
import {
  addProgram,
  HAS_TERMINAL,
  isInstalled,
  NEEDS_UNIX,
  onTerminal,
  STRATA_WORDS,
} from "../helpers/programs.ts";
import { test } from "../helpers/workdir.ts";

/** What is typed before Tab, and the last word after it. */
const CASES = [
  ["strata enable-w", "enable-wal"],
  ["strata diffable ob", "objects"],
  ["strata help vacu", "vacuum"],
  ["strata completions f", "fish"],
  ["strata tables shop.db --cou", "--counts"],
  ["strata tables sho", "shop.db"],
  ["strata sho", "shop.db"],
  ["strata shop.db --no-h", "--no-headers"],
  ["strata rows shop.db --limit 3 pe", "people"],
  ["strata rows shop.db or", "order lines: $(all)"],
  ["strata diagram shop.db --format merm", "mermaid"],
  ["strata diagram shop.db --format=merm", "--format=mermaid"],
];

/** A `strata` that completes for real, and otherwise only records its last argument. */
function prepare(dir, shell) {
  dir.setup("shop.db", `create table people (id); create table "order lines: $(all)" (id)`);
  dir.write("script", dir.ok(["completions", shell]));
  const recorder = `case $3 in --word=*) exec ${STRATA_WORDS} "$@" ;; esac
    for last; do :; done; printf '%s\\n' "$last" >> completed`;
  return addProgram(dir, "strata", recorder);
}

function typeCases(dir, shell, command, setup) {
  const keys = [setup, ...CASES.map(([typed]) => `${typed}\t`), "exit", ""].join("\n");
  const screen = onTerminal(dir, command, { stdin: keys, env: prepare(dir, shell) });
  const expected = CASES.map(([, word]) => word);
  assert.deepEqual(dir.read("completed").trimEnd().split("\n"), expected, screen);
}

test("Tab completes in bash", (dir) => {
  typeCases(dir, "bash", "bash --norc -i", "unset HISTFILE; source ./script");
}, { ignore: !HAS_TERMINAL });

test("Tab completes in zsh, from a file on fpath", (dir) => {
  const setup = "mkdir f; cp script f/_strata; fpath=($PWD/f $fpath); autoload compinit";
  typeCases(dir, "zsh", "zsh -f -i", `${setup}; compinit -u -D`);
}, { ignore: !HAS_TERMINAL || !isInstalled("zsh") });

test("fish completes", (dir) => {
  const env = { ...prepare(dir, "fish"), XDG_DATA_HOME: dir.root, XDG_CONFIG_HOME: dir.root };
  const program = "source ./script; for line in $argv; complete -C $line; end";
  const lines = CASES.map(([typed]) => typed);
  const { stdout, stderr } = dir.exec(["fish", "--no-config", "-c", program, ...lines], { env });
  const offered = stdout.trimEnd().split("\n").map((line) => line.split("\t")[0]);
  assert.deepEqual(offered, CASES.map(([, word]) => word), stderr);
}, { ignore: !isInstalled("fish") });

test("a file that is no database offers no tables", (dir) => {
  dir.write("notes.txt", "not a database, and long enough for SQLite to say so".repeat(9));
  const words = ["rows", "notes.txt", ""].map((word) => `--word=${word}`);
  assert.equal(dir.ok(["completions", "bash", ...words]), "words\n");
}, NEEDS_UNIX);

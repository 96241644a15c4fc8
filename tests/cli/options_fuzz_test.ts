import assert from "node:assert/strict";
import * as fc from "fast-check";
import { UsageError } from "../../src/base/errors.ts";
import * as cli from "../../src/cli/command.ts";
import { parseCommandLine } from "../../src/cli/parse.ts";

const SETTINGS = { seed: 20261221, numRuns: 3000 };

const sample = cli.command({
  summary: "Has one of each kind of option",
  examples: [],
  args: { first: cli.text, middle: cli.many(cli.text), last: cli.text },
  options: {
    raw: cli.flag("", { aliases: ["-r"] }),
    table: cli.flag("", { aliases: ["-t"] }),
    strict: cli.toggle(""),
    name: cli.option(cli.text, "", { aliases: ["-n"] }),
    limit: cli.option(cli.integer, ""),
    pk: cli.repeated(cli.text, "", { aliases: ["-pk"] }),
    param: cli.repeated(cli.tuple(cli.text, cli.text), "", { aliases: ["-p"] }),
  },
  run() {},
});

const FRAGMENTS = "- -- = r t n p k h --raw --strict --no- strict --name --limit --pk --param 1 . é"
  .split(" ").concat("", " ", "\n", "__proto__", "constructor", "😀", "\ud800");
const anyWord = fc.array(fc.constantFrom(...FRAGMENTS), { maxLength: 4 })
  .map((parts) => parts.join(""));
const plainWord = anyWord.filter((word) => !word.startsWith("-"));

/** An option in any of its spellings, with any value, and what it must do to the result. */
const anyUse = fc.tuple(anyWord, anyWord, fc.integer()).chain(([a, b, n]) =>
  fc.constantFrom(
    [["--raw"], () => ({ raw: true })],
    [["-t"], () => ({ table: true })],
    [["-rt"], () => ({ raw: true, table: true })],
    [["--strict"], () => ({ strict: true })],
    [["--no-strict"], () => ({ strict: false })],
    [["--name", a], () => ({ name: a })],
    [[`--name=${a}`], () => ({ name: a })],
    [[`-nx${a}`], () => ({ name: `x${a}` })],
    [["-rn", a], () => ({ raw: true, name: a })],
    [["--limit", `${n}`], () => ({ limit: n })],
    [["-pk", a], ({ pk }) => ({ pk: [...pk, a] })],
    [["-p", a, b], ({ param }) => ({ param: [...param, [a, b]] })],
    [[`--param=${a}`, b], ({ param }) => ({ param: [...param, [a, b]] })],
  )
);

Deno.test("any words give values or a usage error", async () => {
  await fc.assert(
    fc.property(fc.array(anyWord, { maxLength: 8 }), (words) => {
      try {
        parseCommandLine(sample, words);
      } catch (error) {
        assert.ok(error instanceof UsageError, error);
      }
    }),
    SETTINGS,
  );
});

Deno.test("values arrive unchanged, however options are spelled and wherever they stand", async () => {
  const parts = fc.array(fc.oneof(anyUse, plainWord));
  await fc.assert(
    fc.property(parts, fc.array(anyWord, { minLength: 2 }), (parts, afterDashes) => {
      const positional = [...parts.filter((part) => typeof part === "string"), ...afterDashes];
      const expected = {
        ...{ raw: false, table: false, strict: undefined, name: undefined, limit: undefined },
        ...{ pk: [], param: [] },
        ...{ first: positional[0], middle: positional.slice(1, -1), last: positional.at(-1) },
      };
      for (const [, apply] of parts.filter(Array.isArray)) Object.assign(expected, apply(expected));
      const words = parts.flatMap((part) => Array.isArray(part) ? part[0] : part);
      const request = parseCommandLine(sample, [...words, "--", ...afterDashes]);
      assert.deepEqual(request, { values: expected });
    }),
    SETTINGS,
  );
});

Deno.test("flags run together never become the end of options, or another option", () => {
  for (const word of ["-r-", "-r-raw", "-r1", "-r."]) {
    assert.throws(() => parseCommandLine(sample, [word, "a", "b"]), UsageError, word);
  }
});

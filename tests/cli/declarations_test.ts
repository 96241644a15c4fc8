// The commands' declarations, and the pages that are made from them or quote them.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { commandReference, REFERENCE_PAGE } from "../../scripts/command-reference.ts";
import { findFallback, findNamed, hasSubcommands, loadersOf } from "../../src/cli/catalog.ts";
import { argumentsOf, optionsOf, parseCommandLine } from "../../src/cli/parse.ts";
import { catalog } from "../../src/commands/catalog.ts";
import { ROOT } from "../helpers/workdir.ts";

const commands = new Map();
for (const [name, load] of loadersOf(catalog)) commands.set(name, (await load()).default);

const TOKEN =
  /\\\n|\d?[<>]+\(?|[|;&()\n]|#.*|(?:'[^']*'|"(?:\\[^]|[^"\\])*"|\\.|[^\s'"\\|;&()<>])+/g;

/** The arguments of each call of strata in some lines of shell. */
function callsIn(script) {
  const calls = [];
  let call;
  let startsCommand = true;
  for (const [token] of script.matchAll(TOKEN)) {
    if (token === "\\\n" || token === "$" && startsCommand) continue;
    const isWord = !/^(\d?[<>]|[|;&()\n#])/.test(token);
    if (!isWord) call = undefined;
    else if (call) call.push(token.replace(/'([^']*)'|"((?:\\[^]|[^"\\])*)"|\\(.)/g, "$1$2$3"));
    else if (token === "strata" && startsCommand) calls.push(call = []);
    startsCommand = !isWord;
  }
  return calls;
}

/** Examples name files that are not here. */
function forgivingMissingFiles(kind) {
  const parse = (words) => {
    try {
      return kind.parse(words);
    } catch (error) {
      if (!/does not exist/.test(error.message)) throw error;
    }
  };
  return kind && { ...kind, parse };
}

/** What is wrong with a command line, if anything. */
function faultIn(words) {
  const found = findNamed(catalog, words) ?? findFallback(catalog, words);
  if (!found) {
    const isHelp = /^(help|-h|--help|--version)$/.test(words[0] ?? "help");
    return isHelp || hasSubcommands(catalog, words[0]) ? undefined : "no such command";
  }
  const command = commands.get(found.name);
  const forgiving = (declared) =>
    Object.fromEntries(
      declared.map((one) => [one.key, { ...one, kind: forgivingMissingFiles(one.kind) }]),
    );
  try {
    const [args, options] = [argumentsOf(command), optionsOf(command)].map(forgiving);
    parseCommandLine({ ...command, args, options }, found.words);
  } catch (error) {
    return error.message;
  }
}

function faultsIn(script) {
  return callsIn(script).filter(faultIn).map((words) => `${words.join(" ")}: ${faultIn(words)}`);
}

Deno.test("a wrong example is noticed", () => {
  assert.deepEqual(faultsIn(`cat 'a|b' | strata vacuum a.db \\\n --fast > out # strata x`), [
    "vacuum a.db --fast: No such option: --fast.",
  ]);
});

Deno.test("every command has a short summary, and an example of itself", () => {
  const faults = [...commands].flatMap(([name, { summary, examples }]) => {
    const shown = callsIn(examples.join("\n")).map((words) => findNamed(catalog, words)?.name);
    return [
      !/^[A-Z].{5,78}[^.]$/.test(summary) && `${name}: the summary is not one short line`,
      !shown.includes(name) && `${name}: no example`,
    ].filter(Boolean);
  });
  assert.deepEqual(faults, []);
});

Deno.test("no two options or arguments of a command share a spelling or a key", () => {
  const repeats = (words) => words.filter((word, i) => words.indexOf(word) !== i);
  const faults = [...commands].flatMap(([name, command]) => {
    const options = optionsOf(command);
    return [
      ...repeats(options.flatMap((option) => option.spellings.concat(option.negation ?? []))),
      ...repeats([...options, ...argumentsOf(command)].map(({ key }) => key)),
    ].map((word) => `${name}: ${word}`);
  });
  assert.deepEqual(faults, []);
});

Deno.test("every example in help parses", () => {
  assert.deepEqual(
    [...commands.values()].flatMap(({ examples }) => examples.flatMap(faultsIn)),
    [],
  );
});

Deno.test("every command line in the manual parses", () => {
  const pages = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)];
  const faults = pages.filter((page) => page.endsWith(".md")).flatMap((page) => {
    const blocks = Deno.readTextFileSync(join(ROOT, page)).matchAll(/^```(\w*)\n([^]*?)^```/gm);
    return [...blocks].filter(([, language]) => /^(sh|bash|shell|console)$/.test(language))
      .flatMap(([, , script]) => faultsIn(script)).map((fault) => `${page}: ${fault}`);
  });
  assert.deepEqual(faults, []);
});

Deno.test("docs/commands.md is up to date", async () => {
  const isCurrent = Deno.readTextFileSync(REFERENCE_PAGE) === await commandReference();
  assert.ok(isCurrent, "Run `deno task docs`.");
});

Deno.test("the reference gives each command exactly its options, there or in a group", async () => {
  const page = await commandReference();
  const sections = new Map(page.split(/^###? /m).map((text) => [text.split("\n", 1)[0], text]));
  const listed = (text) => Array.from(text.matchAll(/^ {2}(?:-\w+, )*(--[\w-]+)/gm), (m) => m[1]);
  for (const [name, command] of commands) {
    const references = sections.get(name).matchAll(/\[(\w+)\]\(#\w+-options\)(?: \(not (.*?)\))?/g);
    const shared = [...references].flatMap(([, group, lacking = ""]) =>
      listed(sections.get(`${group} options`).replace(/^/gm, "  ")).filter((long) =>
        !lacking.includes(`\`${long}\``)
      )
    );
    const declared = optionsOf(command).filter(({ hidden }) => !hidden).map(({ long }) => long);
    assert.deepEqual([...listed(sections.get(name)), ...shared].sort(), declared.sort(), name);
  }
});

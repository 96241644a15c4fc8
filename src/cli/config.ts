// strata.yaml. Its keys are the names of commands' options, and their declarations read its values.
import { dirname, resolve } from "node:path";
import { isMap, isScalar, isSeq, LineCounter, type Node, parseDocument } from "yaml";
import { StrataError, UsageError } from "../base/errors.ts";
import { didYouMean } from "../base/wording.ts";
import type { Command, Option, Parsed } from "./command.ts";
import { type NamedOption, optionsOf } from "./parse.ts";

type Declared = Record<string, Option<unknown>>;

/** A mapping in the file. */
export class Section {
  constructor(readonly node: Node | null | undefined, readonly file: ConfigFile) {
    if (isEmpty(node) || isMap(node)) return;
    throw file.errorAt(node!, "expected keys with values here");
  }

  /** The mappings inside it, by their keys. */
  sections(): Map<string, Section> {
    return new Map(this.#entries().map(({ name, value }) => [name, new Section(value, this.file)]));
  }

  section(wanted: string): Section {
    return new Section(this.#entries().find(({ name }) => name === wanted)?.value, this.file);
  }

  /**
   * The options that it sets, by their declared keys.
   * @param others the keys that may stand beside them
   */
  values<Options extends Declared>(
    declared: Options,
    others: string[] = [],
  ): Partial<Parsed<Options>> {
    const options = new Map(
      optionsOf({ options: declared } as unknown as Command).map((
        each,
      ) => [each.long.slice(2), each]),
    );
    const values: Record<string, unknown> = {};
    for (const { name, key, value } of this.#entries()) {
      const option = options.get(name);
      if (option) values[option.key] = this.#valueOf(option, key, value);
      else if (!others.includes(name)) {
        const known = [...options.keys(), ...others];
        const hint = didYouMean(name, known) || ` The keys here are: ${known.join(", ")}.`;
        throw this.file.errorAt(key, `there is no key "${name}".${hint}`);
      }
    }
    return values as Partial<Parsed<Options>>;
  }

  #entries(): { name: string; key: Node; value: Node | null }[] {
    if (!isMap<Node, Node>(this.node)) return [];
    return this.node.items.map(({ key, value }) => ({ name: `${key}`, key, value }));
  }

  #valueOf(option: NamedOption, key: Node, node: Node | null): unknown {
    const fail = (problem: string): never => {
      throw this.file.errorAt(key, `"${key}" ${problem}`);
    };
    const { kind, repeats } = option;
    if (isEmpty(node)) return fail("has no value");
    if (!kind) {
      const word = isScalar(node) ? `${node.value}`.toLowerCase() : "";
      return ["true", "false"].includes(word) ? word === "true" : fail("is true or false");
    }
    const isList = isSeq<Node>(node) &&
      (kind.arity === 1 || node.items.every((item) => isSeq(item)));
    if (isList && !repeats) return fail("takes one value, not a list");
    const uses = (isList ? node.items : [node]).map((use) => {
      const words = isSeq<Node>(use) ? use.items : [use];
      if (words.length !== kind.arity || !words.every((word) => isScalar(word))) {
        return fail(kind.arity > 1 ? `takes lists of ${option.label ?? kind.label}` : "takes text");
      }
      try {
        return kind.parse(words.map((word) => `${word}`));
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        return fail(`is wrong: ${error.message}`);
      }
    });
    return repeats ? uses : uses[0];
  }
}

export class ConfigFile {
  readonly #lines = new LineCounter();
  readonly #top: Section;

  constructor(readonly path: string) {
    // Every value is text until its option reads it, so `007` and `no` stay as they are.
    const options = { schema: "failsafe", lineCounter: this.#lines, prettyErrors: false };
    const { contents, errors: [error] } = parseDocument(Deno.readTextFileSync(path), options);
    if (error) throw this.errorAt({ range: error.pos }, error.message);
    this.#top = new Section(contents, this);
    this.#top.values({}, ["histories", "site"]);
  }

  /** Each history's section, by its namespace. */
  histories(): Map<string, Section> {
    return this.#top.section("histories").sections();
  }

  site<Options extends Declared>(declared: Options): Partial<Parsed<Options>> {
    return this.#top.section("site").values(declared);
  }

  /** A path in the file is taken from the file's folder. */
  resolve(path: string): string {
    const folder = dirname(this.path);
    return folder === "." ? path : resolve(folder, path);
  }

  errorAt({ range }: { range?: number[] | null }, problem: string): StrataError {
    return new StrataError(
      `${this.path}, line ${this.#lines.linePos(range?.[0] ?? 0).line}: ${problem}`,
    );
  }
}

function isEmpty(node: Node | null | undefined): boolean {
  return !node || isScalar(node) && node.type === "PLAIN" && node.value === "";
}

// What a scrape asks a server for. Secrets stand in it as ${NAME}, and come from the environment.
import { StrataError, UsageError } from "../base/errors.ts";
import { withoutSecrets } from "../git/address.ts";

/** As strata.yaml has it. */
export interface RequestTemplate {
  url: string;
  /** Each as `Name: value`. */
  headers?: readonly string[];
}

export interface Header {
  name: string;
  value: string;
  isSecret: boolean;
}

export type Variables = ReadonlyMap<string, string>;

const VARIABLE = /\$\{([a-z_]\w*)\}/gi;
const HEADER = /^([\w!#$%&'*+.^`|~-]+):[ \t]*(.*)$/s;
/** Whole words of a name, because `keyword` and `author` are no secrets. */
const SECRET_NAME = new RegExp(
  "(^| )((api|app|access|auth|client|private|subscription)?(key|token|secret)|auth|authorization|" +
    "pass|passwd|password|pwd|sig|signature|credentials?|cookie|jwt|session|sessionid|app ?id)( |$)",
);

export function variablesIn({ url, headers = [] }: RequestTemplate): string[] {
  const names = [url, ...headers].flatMap((text) => [...text.matchAll(VARIABLE)].map((m) => m[1]));
  return [...new Set(names)];
}

function splitHeader(header: string): [name: string, value: string] {
  const match = HEADER.exec(header);
  if (match) return [match[1], match[2]];
  throw new UsageError("A header is a name, a colon and a value: 'Accept: text/csv'.");
}

/**
 * Put variables in the place of what looks like a secret, so that the request can be committed.
 * `lifted` has their values, and `places` says in words where each was.
 */
export function liftSecrets(
  { url, headers = [] }: RequestTemplate,
): { template: RequestTemplate; lifted: Variables; places: Map<string, string> } {
  const [lifted, places] = [new Map<string, string>(), new Map<string, string>()];
  const lift = (name: string, value: string, place: string): string => {
    let variable = `SOURCE_${name.toUpperCase().replace(/[^A-Z\d]+/g, "_")}`;
    while (lifted.has(variable)) variable += "_2";
    lifted.set(variable, value);
    places.set(variable, place);
    return `\${${variable}}`;
  };
  const isPlain = (value: string): boolean => value !== "" && value.search(VARIABLE) < 0;
  const isSecret = (name: string, value: string): boolean =>
    isPlain(value) &&
    SECRET_NAME.test(name.replace(/([a-z])([A-Z])/g, "$1 $2").toLowerCase().replace(/[\W_]/g, " "));
  const inUrl = url.replace(/#.*/s, "")
    .replace(/(?<=^\w+:\/\/)[^/?]+(?=@)/, (login) =>
      login.split(/:(.*)/s, 2).map((part, i) => {
        const name = i === 0 ? "user" : "password";
        return isPlain(part) ? lift(name, decoded(part), `the URL's ${name}`) : part;
      }).join(":"))
    .replace(/(?<=\?.*)([^&=?]+)=([^&]*)/gs, (pair, name: string, value: string) => {
      const [word, plain] = [name, value].map((text) => decoded(text.replaceAll("+", " ")));
      return isSecret(word, plain)
        ? `${name}=${lift(word, plain, `the value of the URL's "${word}"`)}`
        : pair;
    });
  const inHeaders = headers.map(splitHeader).map(([name, value]) =>
    `${name}: ${
      isSecret(name, value) ? lift(name, value, `the whole value of the ${name} header`) : value
    }`
  );
  return { template: { url: inUrl, headers: inHeaders }, lifted, places };
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** A template with its variables filled in. */
export class SourceRequest {
  readonly url: URL;
  readonly headers: Header[];
  /** The variables that it uses. */
  readonly secrets: Variables;
  /** The address for messages and pages: no login, no query and no variable's value. */
  readonly shown: string;

  constructor(template: RequestTemplate, known: Variables = new Map()) {
    this.secrets = new Map(
      variablesIn(template).map((name) => [name, known.get(name) ?? fromEnvironment(name)]),
    );
    this.shown = withoutSecrets(template.url);
    // A variable at the start is the address itself, and elsewhere it is one value in it.
    const url = template.url.replace(VARIABLE, (_, name: string, at: number) => {
      const value = this.secrets.get(name)!;
      return at === 0 ? value : encodeURIComponent(value);
    });
    if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) {
      throw new UsageError(`${this.shown.replace(/\?.*/s, "")} is not an http or https URL.`);
    }
    this.url = new URL(url);
    this.headers = (template.headers ?? []).map(splitHeader).map(([name, text]) => {
      const value = text.replace(VARIABLE, (_, variable: string) => this.secrets.get(variable)!);
      if (/[^\t\x20-\x7e]/.test(value)) {
        throw new StrataError(`The header ${name} has a line break, or a character past ASCII.`);
      }
      return { name, value, isSecret: value !== text };
    });
  }

  /** The ways in which a server might quote a secret back, longest first. */
  spellings(): { variable: string; text: string }[] {
    return [...this.secrets].flatMap(([variable, value]) => {
      const token = value.replace(/^(bearer|basic|token) +/i, "");
      const forms = [value, token, encodeURIComponent(token), token.replaceAll("/", "\\/")];
      return Array.from(new Set(forms), (text) => ({ variable, text }));
    }).sort((a, b) => b.text.length - a.text.length);
  }

  /** Others' words, such as the network's errors, without this request's secrets. */
  hide(message: string): string {
    return this.spellings().reduce(
      (rest, { text }) => rest.replaceAll(text, "***"),
      message.replace(/https?:\/\/[^\s)]+/g, withoutSecrets),
    );
  }
}

function fromEnvironment(name: string): string {
  const value = Deno.env.get(name)?.trim();
  if (value) return value;
  throw new StrataError(
    `The request needs the environment variable ${name}, which is empty or not set. ` +
      "On GitHub, add it as a secret, and name it under env: in the workflow.",
  );
}

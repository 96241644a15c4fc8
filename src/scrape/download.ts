// One file from a server that may be slow, busy or broken.
import { Buffer } from "node:buffer";
import { InputError, messageOf, type Note, StrataError } from "../base/errors.ts";
import { VERSION } from "../base/version.ts";
import { count } from "../base/wording.ts";
import type { SourceRequest } from "./request.ts";

export interface DownloadOptions {
  /** The seconds that one try may take, to its last byte. */
  timeout?: number;
  retries?: number;
  /** What to do with a secret that the answer repeats: replace it, keep it, or by default refuse. */
  redact?: boolean;
  note?: Note;
}

export const DEFAULT_TIMEOUT = 60;
export const DEFAULT_RETRIES = 3;
/** In seconds. A longer wait is left to the next scrape. */
const LONGEST_WAIT = 300;
const MOST_REDIRECTS = 10;
const MOST_BYTES = 2 ** 30;
/** A shorter value turns up in data by chance. */
const SHORTEST_SECRET = 8;

/** A failure that another try may not have. */
class PassingError extends Error {
  /** @param wait the seconds that the server asked for */
  constructor(message: string, readonly wait?: number) {
    super(message);
  }
}

/** @param take is given each answer, and throws an InputError to have another tried */
export async function download<T>(
  request: SourceRequest,
  { timeout = DEFAULT_TIMEOUT, retries = DEFAULT_RETRIES, redact, note }: DownloadOptions,
  take: (bytes: Uint8Array) => Promise<T>,
): Promise<T> {
  for (let tries = 1;; tries++) {
    try {
      const bytes = await fetchOnce(request, timeout);
      // Judged without its secrets, because an error quotes the start of it.
      const { clean, variable } = withoutEchoes(bytes, request);
      const taken = await take(redact === false ? bytes : clean);
      if (variable === undefined || redact !== undefined) return taken;
      throw new StrataError(
        `The answer of ${request.shown} repeats the value of ${variable}, so it was not saved. ` +
          'To write *** in its place, set "redact: true" under scrape: (init has --redact); ' +
          'if it is no secret, "redact: false" (--no-redact).',
      );
    } catch (error) {
      if (!(error instanceof PassingError || error instanceof InputError)) throw error;
      const reason = request.hide(error.message).replace(/\.$/, "");
      const asked = error instanceof PassingError ? error.wait : undefined;
      const wait = asked ?? Math.min(2 ** (tries - 1), 60);
      if (tries > retries || wait > LONGEST_WAIT) {
        const end = wait > LONGEST_WAIT
          ? `, and asks to be left for ${count(Math.ceil(wait / 60), "minute")}`
          : "";
        const verb = error instanceof InputError ? "Refused a bad scrape of" : "Cannot fetch";
        throw new StrataError(`${verb} ${request.shown}: ${reason}${end}.`);
      }
      note?.(`${request.shown}: ${reason.split("\n")[0]}; trying again in ${wait} s`);
      await new Promise((resolve) => setTimeout(resolve, wait * 1000));
    }
  }
}

async function fetchOnce(request: SourceRequest, timeout: number): Promise<Uint8Array> {
  const signal = AbortSignal.timeout(Math.ceil(timeout * 1000));
  try {
    const response = await followed(request, signal);
    if (response.ok) return await bodyOf(response, request);
    await response.body?.cancel();
    const { status, statusText, headers } = response;
    const answer = `the server answered ${status} ${statusText}`.trim();
    if (status >= 500 || [408, 425, 429].includes(status) || headers.has("retry-after")) {
      throw new PassingError(answer, secondsAsked(headers));
    }
    throw new StrataError(`Cannot fetch ${request.shown}: ${request.hide(answer)}.`);
  } catch (error) {
    if (error instanceof StrataError || error instanceof PassingError) throw error;
    if (signal.aborted) throw new PassingError(`it took more than the timeout of ${timeout} s`);
    const message = messageOf(error instanceof Error && error.cause || error);
    throw new PassingError(message.replace(/^error sending request .*?\): /, ""));
  }
}

/** Redirects are followed here, because fetch would hand a header such as X-Api-Key to any host. */
async function followed(request: SourceRequest, signal: AbortSignal): Promise<Response> {
  let url = request.url;
  for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
    const headers = new Headers({ "user-agent": `strata/${VERSION}` });
    for (const { name, value, isSecret } of request.headers) {
      if (!isSecret || url.origin === request.url.origin) headers.set(name, value);
    }
    const response = await fetch(url, { headers, signal, redirect: "manual" });
    const location = response.headers.get("location");
    if (location === null || Math.floor(response.status / 100) !== 3) return response;
    await response.body?.cancel();
    url = new URL(location, url);
    if (!/^https?:$/.test(url.protocol)) {
      throw new StrataError(`Cannot fetch ${request.shown}: it redirects away from the web.`);
    }
  }
  throw new StrataError(`Cannot fetch ${request.shown}: it redirects without end.`);
}

async function bodyOf(response: Response, { shown }: SourceRequest): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    if ((size += chunk.length) > MOST_BYTES) {
      throw new StrataError(`Cannot fetch ${shown}: it is larger than 1 GB.`);
    }
    chunks.push(chunk);
  }
  return new Uint8Array(Buffer.concat(chunks));
}

/** Retry-After is a number of seconds, or a time by the server's clock. */
function secondsAsked(headers: Headers): number | undefined {
  const asked = headers.get("retry-after") ?? "";
  if (/^\d+$/.test(asked)) return Number(asked);
  const wait = Date.parse(asked) - (Date.parse(headers.get("date") ?? "") || Date.now());
  return Number.isNaN(wait) ? undefined : Math.max(0, Math.ceil(wait / 1000));
}

/** Some servers quote the request, as in a link to the next page. */
function withoutEchoes(
  bytes: Uint8Array,
  request: SourceRequest,
): { clean: Uint8Array; variable?: string } {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const echoes = request.spellings()
    .filter(({ text }) => text.length >= SHORTEST_SECRET && buffer.includes(text));
  if (echoes.length === 0) return { clean: bytes };
  const clean = echoes.reduce(
    (rest, { text }) => rest.replaceAll(Buffer.from(text).toString("latin1"), "***"),
    buffer.toString("latin1"),
  );
  return { clean: new Uint8Array(Buffer.from(clean, "latin1")), variable: echoes[0].variable };
}

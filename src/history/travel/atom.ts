// Events as an Atom feed (RFC 4287).
import { sha1 } from "../../base/sha1.ts";
import { xmlCharacters } from "../../base/wording.ts";
import type { ChangeEvent } from "./changes.ts";
import type { History } from "./history.ts";
import { eventSentence, eventTitle } from "./words/events.ts";

export interface FeedOptions {
  /** Default: "Changes to FILE". */
  title?: string;
  /** Where the feed's site is, and where an event can be seen. They may be relative. */
  link?: string;
  linkOf?: (event: ChangeEvent) => string;
}

/**
 * The lines of a feed. An entry's id comes from its commit's hash and its item's id, so it survives
 * a rebuild, and the same events always give the same bytes.
 * @param events the newest first
 */
export function* atomLines(
  history: Pick<History, "file" | "namespace" | "at" | "profile">,
  events: Iterable<ChangeEvent>,
  { title = `Changes to ${history.file ?? history.namespace}`, link, linkOf }: FeedOptions = {},
): Generator<string> {
  yield '<?xml version="1.0" encoding="utf-8"?>';
  yield '<feed xmlns="http://www.w3.org/2005/Atom">';
  yield `  <id>${urn(history.namespace, history.at("first").hash)}</id>`;
  yield `  <title>${escaped(title)}</title>`;
  yield `  <updated>${escaped(history.at("latest").at)}</updated>`;
  yield "  <author><name>strata</name></author>";
  if (link !== undefined) yield `  <link href="${escaped(link)}"/>`;
  for (const event of events) {
    yield "  <entry>";
    yield `    <id>${
      urn(history.namespace, event.commit.hash, event.commit.at, event.itemId)
    }</id>`;
    yield `    <title>${escaped(eventTitle(event))}</title>`;
    yield `    <updated>${escaped(event.commit.at)}</updated>`;
    yield `    <category term="${event.event}"/>`;
    if (linkOf) yield `    <link href="${escaped(linkOf(event))}"/>`;
    yield `    <content type="text">${escaped(eventSentence(event, history.profile))}</content>`;
    yield "  </entry>";
  }
  yield "</feed>";
}

/** A UUID of version 8, the one for ids that a program derives in its own way. */
function urn(...parts: string[]): string {
  const hash = sha1(JSON.stringify(parts));
  return `urn:uuid:${hash.replace(/(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5")}`;
}

function escaped(text: string): string {
  return xmlCharacters(text).replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

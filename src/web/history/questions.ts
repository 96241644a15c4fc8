// What the series page and the changes page share: a form, and a sweep that may fail.
import { explain } from "../error-page.ts";
import { type Content, type Html, html } from "../views/html.ts";
import { PageError } from "../views/page-error.ts";
import type { Visit } from "../visit.ts";
import type { ServedHistory } from "./histories.ts";

/** A sweep is many queries in one, so it gets this many time limits. */
const TIME_LIMITS = 5;

/** A parameter's values. A form sends its empty fields too, and those do not count. */
export function asked({ query }: Visit, name: string): string[] {
  return query.getAll(name).filter((value) => value !== "");
}

export function sweeping<T>({ database }: ServedHistory, work: () => T): T {
  const allowance = database.allowance(TIME_LIMITS);
  const done = database.optional(allowance, () => ({ result: work() }));
  if (done) return done.result;
  throw new PageError(
    400,
    `This was stopped after ${allowance / 1000} s. ` +
      "Choose a shorter span, or start strata serve with a higher --time-limit.",
  );
}

/** The answer; or what is wrong with the question, so that its form can stay on the page. */
export function answerOrError(
  visit: Visit,
  answer: () => Content,
): { content: Content; status?: number } {
  try {
    return { content: answer() };
  } catch (error) {
    const explained = explain(error, visit.settings);
    if (explained?.status !== 400) throw error;
    // The library names the command's options, which are parameters here.
    const message = explained.message.replace(/--(?!time-limit|size-limit)(?=[a-z])/g, "");
    return { content: html`<p class="notice error" role="alert">${message}</p>`, status: 400 };
  }
}

/** @param choices each a value and its text */
export function choiceField(
  label: string,
  name: string,
  chosen: string | undefined,
  choices: (readonly [string, string])[],
): Html {
  const isListed = chosen === undefined || choices.some(([value]) => value === chosen);
  const options = [...choices, ...isListed ? [] : [[chosen, chosen]]].map(([value, text]) =>
    value === chosen
      ? html`<option value="${value}" selected>${text}</option>`
      : html`<option value="${value}">${text}</option>`
  );
  return html`<label class="field">${label}<select name="${name}">${options}</select></label>`;
}

export function textField(visit: Visit, label: string, name: string, example: string): Html {
  const input = html`
    <input name="${name}" value="${visit.query.get(name) ??
      ""}" placeholder="${example}" size="${Math.max(example.length, 12)}"
      spellcheck="false">
  `;
  return html`<label class="field">${label}${input}</label>`;
}

export function spanFields(visit: Visit, from: string): Html[] {
  return [textField(visit, from, "from", "first"), textField(visit, "To", "to", "latest")];
}

/** A condition that works on this history, for a field's placeholder. */
export function sampleCondition({ travel }: ServedHistory): string {
  const measure = travel.profile.measures.find((name) => /^\w+$/.test(name));
  return `${measure ?? "column"} > 100`;
}

export function namedChoices(names: Iterable<string>): [string, string][] {
  return Array.from(new Set(names), (name) => [name, name]);
}

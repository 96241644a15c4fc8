// What the series page and the changes page share: a form, and a sweep that may fail.
import { explain } from "../error-page.ts";
import { type Content, html } from "../views/html.ts";
import { PageError } from "../views/page-error.ts";
import type { Visit } from "../visit.ts";
import type { ServedHistory } from "./histories.ts";

/** A sweep is many queries in one, so it gets this many time limits. */
const TIME_LIMITS = 5;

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

/** A condition that works on this history, for a field's placeholder. */
export function sampleCondition({ travel }: ServedHistory): string {
  const measure = travel.profile.measures.find((name) => /^\w+$/.test(name));
  return `${measure ?? "column"} > 100`;
}

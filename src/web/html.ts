// Templates escape every value that is put into them, unless it is itself a template.
import { html as template, raw } from "hono/html";
import type { HtmlEscapedString } from "hono/utils/html";

export type Html = HtmlEscapedString;

/** What a template takes. Booleans, null and undefined write nothing. */
export type Content = Html | string | number | boolean | null | undefined | readonly Content[];

/** Never asynchronous, because no Content is a promise. */
export const html = template as (strings: TemplateStringsArray, ...values: Content[]) => Html;

/** Markup that is known to be safe. */
export const trusted: (markup: string) => Html = raw;

/** Carries the parameters that a form does not itself set. */
export function hiddenInputs(query: URLSearchParams, keep: (name: string) => boolean): Html[] {
  return [...query].filter(([name]) => keep(name)).map(([name, value]) =>
    html`<input type="hidden" name="${name}" value="${value}">`
  );
}

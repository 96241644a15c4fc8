// Templates escape every value that is put into them, unless it is itself a template. This is not
// a package's, because browsers load the modules of views/ as they are.

/** Markup, as opposed to text. */
export class Html {
  constructor(readonly markup: string) {}

  toString(): string {
    return this.markup;
  }
}

/** What a template takes. Booleans, null and undefined write nothing. */
export type Content = Html | string | number | boolean | null | undefined | readonly Content[];

const ESCAPES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "'": "&#39;",
};

export function html(strings: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(strings.reduce((markup, text, i) => markup + markupOf(values[i - 1]) + text));
}

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join("");
  if (content === null || content === undefined || typeof content === "boolean") return "";
  return `${content}`.replace(/[&<>"']/g, (character) => ESCAPES[character]);
}

/** Markup that is known to be safe. */
export function trusted(markup: string): Html {
  return new Html(markup);
}

/** Carries the parameters that a form does not itself set. */
export function hiddenInputs(query: URLSearchParams, keep: (name: string) => boolean): Html[] {
  return [...query].filter(([name]) => keep(name)).map(([name, value]) =>
    html`<input type="hidden" name="${name}" value="${value}">`
  );
}

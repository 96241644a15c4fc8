// The fields of a form whose values are the page's parameters.
import type { Address } from "./address.ts";
import { type Html, html } from "./html.ts";

/** A parameter's values. A form sends its empty fields too, and those do not count. */
export function asked({ query }: Address, name: string): string[] {
  return query.getAll(name).filter((value) => value !== "");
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

export function textField(address: Address, label: string, name: string, example: string): Html {
  const input = html`
    <input name="${name}" value="${address.query.get(name) ??
      ""}" placeholder="${example}" size="${Math.max(example.length, 12)}"
      spellcheck="false">
  `;
  return html`<label class="field">${label}${input}</label>`;
}

export function spanFields(address: Address, from: string): Html[] {
  return [textField(address, from, "from", "first"), textField(address, "To", "to", "latest")];
}

export function namedChoices(names: Iterable<string>): [string, string][] {
  return Array.from(new Set(names), (name) => [name, name]);
}

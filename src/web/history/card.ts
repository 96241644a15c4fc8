import { type Html, html } from "../html.ts";
import type { ServedHistory } from "./histories.ts";

export function historyCard({ name, href }: ServedHistory): Html {
  return html`<a class="card" href="${href}"><h3>${name}</h3></a>`;
}

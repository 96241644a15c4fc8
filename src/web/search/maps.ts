// Results with `data-map-latitude` become maps. They have tiles only if the site was given a source.
import { type Html, html } from "../views/html.ts";
import { assetUrl } from "../layout.ts";

export function mapAssets(tileUrl: string | undefined): Html {
  return html`
    <link rel="stylesheet" href="${assetUrl("leaflet.css")}">
    <script defer src="${assetUrl("leaflet.js")}"></script>
    <script defer src="${assetUrl("maps.js")}" data-tile-url="${tileUrl}"></script>
  `;
}

/** The tiles' server as a source of a content security policy, if the URL is one for tiles. */
export function tileSource(tileUrl: string): string | undefined {
  const [, scheme, host] = /^(https?:\/\/)([\w.{}-]+(?::\d+)?)\/.*\{z\}/i.exec(tileUrl) ?? [];
  return host && scheme + host.replace(/^.*\{s\}[^.]*/, "*");
}

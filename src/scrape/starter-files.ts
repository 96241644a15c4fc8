// The text of the files that `init` writes.
import { shellWord } from "../base/wording.ts";
import { configText, yamlValue } from "../history/settings/arguments.ts";
import type { Decisions } from "../history/settings/decisions.ts";
import type { DownloadOptions } from "./download.ts";
import { type RequestTemplate, variablesIn } from "./request.ts";

export const CONFIG = "strata.yaml";
export const WORKFLOW = ".github/workflows/scrape.yml";
export const DATABASE = "history.db";
export const SITE = "_site";
/** The repository variable that names the install script, where `init` was given none. */
export const INSTALLER = "STRATA_INSTALLER";

export interface Starter {
  file: string;
  decisions: Decisions;
  /** The survey saw a single version. */
  isThin: boolean;
  request: RequestTemplate & Omit<DownloadOptions, "note">;
  site: { title: string; description?: string; source?: string };
  schedule: string;
  installer?: string;
}

export function surveyAgain(file: string): string {
  return `strata survey ${shellWord(file.startsWith("-") ? `./${file}` : file)}`;
}

export function starterConfig({ file, decisions, isThin, request, site }: Starter): string {
  const keys = (values: object, indent: string): string[] =>
    Object.entries(values).filter(([, value]) => value !== undefined && `${value}` !== "")
      .map(([key, value]) => `${indent}${key}: ${yamlValue(value)}`);
  const { url, headers: header, timeout, retries, redact } = request;
  const warning = [
    "# These choices come from one version, which is thin evidence for an id and shows no noise.",
    `# After some scrapes, compare them with: ${surveyAgain(file)}`,
  ];
  return [
    ...isThin ? warning : [],
    configText([{ ...decisions, file }]) + "    scrape:",
    ...keys({ url, header, timeout, retries, redact }, "      "),
    "site:",
    ...keys(site, "  "),
    "",
  ].join("\n");
}

export function starterWorkflow({ request, schedule, installer }: Starter): string {
  const expression = (text: string): string => `\${{ ${text} }}`;
  const secrets = variablesIn(request)
    .map((name) => `\n          ${name}: ${expression(`secrets.${name}`)}`).join("");
  const hasSite = expression(`!cancelled() && hashFiles('${SITE}/index.html') != ''`);
  const config = expression(`hashFiles('${CONFIG}')`);
  return `name: Scrape

on:
  schedule:
    - cron: ${JSON.stringify(schedule)}
  workflow_dispatch:
  push:
    paths: [${CONFIG}, ${WORKFLOW}]
    branches: [main, master]

permissions:
  contents: write
  pages: write
  id-token: write

concurrency: scrape

jobs:
  scrape:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    environment:
      name: github-pages
      url: ${expression("steps.deploy.outputs.page_url")}
    steps:
      - uses: actions/checkout@v7
        with:
          ref: ${expression("github.ref")} # the branch as it is now, not as it was when queued
          fetch-depth: 0
      - name: Install strata
        id: install
        shell: bash
        env:
          ${INSTALLER}: ${installer ? yamlValue(installer) : expression(`vars.${INSTALLER}`)}
        run: |
          curl -fsSL --retry 3 "\${${INSTALLER}:?must be the URL of install.sh}" |
            STRATA_INSTALL_DIR="$RUNNER_TEMP/bin" sh
          echo "$RUNNER_TEMP/bin" >> "$GITHUB_PATH"
          echo "week=$(date +%G-%V)" >> "$GITHUB_OUTPUT"
      - uses: actions/cache@v5
        with:
          path: ${DATABASE}
          key: history-${config}-${expression("steps.install.outputs.week")}
          restore-keys: history-${config}-
      - uses: actions/configure-pages@v6
        id: pages
        continue-on-error: true # scrape even if Pages is not yet turned on
      - name: Scrape
        env:
          SITE_URL: ${expression("steps.pages.outputs.base_url")}${secrets}
        run: strata scrape --push --url "$SITE_URL"
      - uses: actions/upload-pages-artifact@v5
        if: ${hasSite}
        with:
          path: ${SITE}
      - uses: actions/deploy-pages@v5
        id: deploy
        if: ${hasSite}
`;
}

export function starterReadme({ file, site: { title, description, source } }: Starter): string {
  const plain = (text: string): string => text.replace(/\s+/g, " ").replace(/[\\`*_<[\]]/g, "\\$&");
  const from = source ? `<${source.replace(/[\s<>]/g, encodeURIComponent)}>` : "its source";
  return `# ${plain(title)}
${description ? `\n${plain(description)}\n` : ""}
\`${file}\` is a copy of ${from}, and each change to it is a commit.
A [workflow](${WORKFLOW}) runs \`strata scrape\`, which follows [${CONFIG}](${CONFIG}),
and publishes the history on GitHub Pages.

To explore the history yourself, clone this repository and run:

\`\`\`sh
strata history ${DATABASE} --config ${CONFIG}
strata serve ${DATABASE}
\`\`\`
`;
}

export const IGNORED = [`/${DATABASE}*`, `/${SITE}/`];

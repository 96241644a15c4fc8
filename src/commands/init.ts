import { UsageError } from "../base/errors.ts";
import { shellWord } from "../base/wording.ts";
import {
  command,
  filePath,
  folderPath,
  type Kind,
  option,
  optional,
  text,
} from "../cli/command.ts";
import { givenFlags, itemOptions } from "../cli/options/history.ts";
import { publishOptions } from "../cli/options/publish.ts";
import { readOptions } from "../cli/options/read.ts";
import { requestOptions } from "../cli/options/scrape.ts";
import { reportSurvey } from "../cli/reports/history.ts";
import { note, say } from "../cli/streams.ts";
import { type InitResult, initScraper } from "../scrape/init.ts";
import { CONFIG, INSTALLER, SITE, surveyAgain } from "../scrape/starter-files.ts";

const cron: Kind<string> = {
  ...text,
  label: "CRON",
  parse([word]) {
    if (/^[\w*/,-]+( [\w*/,-]+){4}$/.test(word)) return word;
    throw new UsageError(`'${word}' is not five cron fields, such as '17 */6 * * *'.`);
  },
};

export default command({
  summary: "Set up a repository that scrapes a URL and publishes its history",
  description:
    `Fetches URL once, surveys it, and writes the data file, strata.yaml, a GitHub Actions
    workflow and a README into FOLDER or the current folder. It overwrites and commits nothing.

    \${NAME} in the URL or a header is an environment variable, whose value is never stored.`,
  examples: [
    "strata init https://example.com/incidents.json fires",
    "strata init https://example.com/api --id code -H 'Authorization: Bearer ${TOKEN}'",
  ],
  args: { url: text, folder: optional(folderPath) },
  options: {
    file: option(filePath, "The data file's name; it may be one that the repository has"),
    title: publishOptions.title,
    description: publishOptions.description,
    // GitHub is busiest, and drops the most runs, on the hour.
    schedule: option(cron, "When GitHub scrapes, in UTC", { fallback: "17 * * * *" }),
    installer: option(text, "The install.sh of the strata release that GitHub runs", {
      label: "URL",
    }),
    ...requestOptions,
    ...itemOptions,
    ...readOptions,
  },
  async run({ folder = ".", ...values }) {
    const { url, file, title, description, schedule, installer, ...rest } = values;
    const { headers, timeout, retries, redact, ...flags } = rest;
    const result = await initScraper(folder, {
      ...{ url, headers, timeout, retries, redact, file, title, description, schedule, installer },
      given: givenFlags(flags),
      note,
      onSurvey: reportSurvey,
    });
    outcome(result, folder).forEach(say);
  },
});

function outcome(result: InitResult, folder: string): string[] {
  const { starter: { file, isThin, installer }, written, kept, unignored, secrets } = result;
  const thin = [
    "One version cannot show that an id lasts, or which columns are noise.",
    `After some scrapes, run "${surveyAgain(file)}" and bring ${CONFIG} in line with it.`,
  ];
  const steps = [
    folder !== "." && `cd ${shellWord(folder)}`,
    unignored.length > 0 && `Add to .gitignore: ${unignored.join(" and ")}`,
    ...secrets.map(([name, place]) =>
      `Set ${name}${place ? ` (${place})` : ""} in your shell, and as an Actions secret on GitHub.`
    ),
    /\?./.test(result.starter.request.url) &&
    `Check the URL in ${CONFIG}, which will be public. Write any secret in it as \${NAME}.`,
    `git add -- ${written.map(shellWord).join(" ")} && git commit -m "Start scraping"`,
    `Try it: "strata scrape" writes the site into ${SITE}.`,
    !result.hasRemote && "Make a repository on GitHub, and add it with git remote add origin.",
    'On GitHub, under Settings > Pages, choose "GitHub Actions" as the source.',
    !installer &&
    `Set the Actions variable ${INSTALLER} to the URL of a strata release's install.sh.`,
    "git push -u origin HEAD",
  ].filter(Boolean);
  return [
    ...isThin ? thin : [],
    "",
    `Wrote ${written.join(", ")}.${kept.length > 0 ? ` Kept your ${kept.join(", ")}.` : ""}`,
    "",
    "Next:",
    ...steps.map((step, i) => `  ${i + 1}. ${step}`),
  ];
}

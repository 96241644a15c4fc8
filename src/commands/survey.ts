import { StrataError } from "../base/errors.ts";
import { statOrNull } from "../base/stat.ts";
import { command, filePath, flag, option, optional } from "../cli/command.ts";
import { configurableOptions, givenFlags } from "../cli/options/history.ts";
import { note, print } from "../cli/streams.ts";
import { commandFor, repositoryLines, saveConfig } from "../cli/reports/survey-output.ts";
import { surveyHistory } from "../history/survey/survey-repository.ts";

// A survey cannot see what code makes of a file.
const { convert: _c, imports: _i, exec: _e, python: _p, js: _j, ...decisionOptions } =
  configurableOptions;

export default command({
  summary: "Find out what a repository's history holds, and how to import it",
  description: `Samples the history of FILE, or of the repository's main data files, and prints each
    decision of \`history --auto\` with its evidence, and the command that spells them out. An option
    that you give settles that decision.`,
  examples: ["strata survey", "strata survey outages.json --save strata.yaml"],
  args: { file: optional(filePath) },
  options: {
    json: flag("Print the survey as JSON"),
    save: option(filePath, "Write the decisions to a new config file"),
    ...decisionOptions,
  },
  async run({ file, json, save, ...flags }) {
    if (save !== undefined && statOrNull(save)) {
      throw new StrataError(`${save} exists already. Delete it, or --save under another name.`);
    }
    const { repo, ...given } = givenFlags(flags);
    const found = await surveyHistory(file, { repo, branch: given.branch, given, note });
    if (found.surveys.length === 0) throw new StrataError("The repository has no data file.");
    const surveys = found.surveys.map((survey) => ({
      ...survey,
      command: survey.fit ? commandFor(survey, found.origin, repo) : undefined,
    }));
    if (json) print(JSON.stringify({ ...found, surveys }, null, 2));
    else repositoryLines({ ...found, surveys }).forEach((line) => print(line));
    if (save !== undefined) saveConfig(save, found, repo);
  },
});

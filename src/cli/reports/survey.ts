// A survey in words, for `survey` and for --auto.
import { printable } from "../../base/wording.ts";
import type { Survey } from "../../history/survey/survey.ts";

const TOPIC_WIDTH = "bad scrapes: ".length;

/** A line for each decision with its evidence, and then for each doubt with its remedy. */
export function surveyLines({ findings, doubts }: Survey): string[] {
  const line = (topic: string, text: string): string =>
    `  ${`${topic}:`.padEnd(TOPIC_WIDTH)}${printable(text).replaceAll("\n", "\\n")}`;
  return [
    ...findings.flatMap(({ topic, choice, evidence, runnerUp }) => [
      line(topic, `${choice} (${evidence})`),
      ...runnerUp ? [line("or", runnerUp)] : [],
    ]),
    ...doubts.map(({ problem, remedy, blocks }) =>
      line(blocks ? "undecided" : "doubt", `${problem} ${remedy}`)
    ),
  ];
}

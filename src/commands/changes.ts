import {
  choice,
  command,
  existingDatabase,
  flag,
  integer,
  option,
  optional,
  type Parsed,
  repeated,
  text,
} from "../cli/command.ts";
import { outputOptions, printLines, printRows } from "../cli/options/output.ts";
import {
  labelOption,
  namespaceOption,
  printStyled,
  wantsRows,
  WHEN_HELP,
  withHistory,
} from "../cli/options/travel.ts";
import { refuseUnused } from "../cli/options/unused.ts";
import type { ChangeEvent } from "../history/travel/changes.ts";
import { EVENT_COLUMNS, eventRow } from "../history/travel/describe.ts";
import type { History } from "../history/travel/history.ts";
import { EVENT_KINDS } from "../history/travel/sweep.ts";

const dataOptions = { json: flag("Print a JSON array"), ...outputOptions };
const fullOption = { full: flag("Print every value of each event, however long") };
const styleOptions = { ...fullOption, atom: flag("Print an Atom feed"), ...dataOptions };

export default command({
  summary: "List every item that was added, changed or removed in a span",
  description: `The span begins after FROM and ends with TO. From first, which is the default, the
    first commit's events count too. TO is latest by default.\n\n${WHEN_HELP}`,
  examples: [
    "strata changes fires.db 2021-08-01 2021-08-07 --column AcresBurned",
    'strata changes fires.db --becomes "AcresBurned > 100000" --since-last large --exit-code',
    "strata changes fires.db --last 50 --atom",
  ],
  args: { database: existingDatabase, from: optional(text), to: optional(text) },
  options: {
    ...namespaceOption,
    columns: repeated(text, "Only the changes to this column", {
      name: "column",
      aliases: ["-c"],
      label: "COLUMN",
    }),
    events: repeated(choice(...EVENT_KINDS), "Only this kind of event", { name: "event" }),
    where: option(text, "Only the items that meet this SQL condition", { label: "SQL" }),
    becomes: option(text, "Only the events that make this SQL condition true", { label: "SQL" }),
    last: option(integer, "Only this many of the newest events"),
    sinceLast: option(text, "Only what earlier runs with this name have not seen", {
      label: "NAME",
    }),
    exitCode: flag("Exit with 1 if there is any event"),
    ...labelOption,
    ...styleOptions,
  },
  async run({ database, namespace, label, sinceLast, exitCode, ...options }) {
    if (options.atom) refuseUnused({ ...fullOption, ...dataOptions }, options, "with --atom");
    else if (!options.json && !wantsRows(options)) refuseUnused(dataOptions, options, "in text");
    const { from, to, columns, events, where, becomes, last } = options;
    const span = { from, to, columns, events, where, becomes, last, newestFirst: options.atom };
    let found = 0;
    await withHistory(
      database,
      { namespace, label, writes: sinceLast !== undefined },
      (history) => {
        const show = (events: Iterable<ChangeEvent>): Promise<void> =>
          print(history, Iterator.from(events).filter(() => ++found), options);
        return sinceLast === undefined
          ? show(history.changes(span))
          : history.sinceLast(sinceLast, show, span);
      },
    );
    return exitCode && found > 0 ? 1 : 0;
  },
});

async function print(
  history: History,
  events: IteratorObject<ChangeEvent>,
  style: Parsed<typeof styleOptions>,
): Promise<void> {
  if (style.atom) {
    printLines((await import("../history/travel/atom.ts")).atomLines(history, events));
  } else if (style.json || wantsRows(style)) {
    await printRows(EVENT_COLUMNS, events.map(eventRow), style);
  } else {
    const { eventLines } = await import("../history/travel/words/diff-text.ts");
    printStyled((color) => eventLines(events, history.profile, { full: style.full, color }));
  }
}

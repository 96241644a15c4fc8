// The public surface of histories.
export { importHistory, recordSnapshot } from "./checked.ts";
export type { HistoryDatabase } from "./namespace.ts";
export type { DecodeOptions, ImportOptions, ImportSummary, RecordOptions } from "./options.ts";
export type { SnapshotOptions } from "./snapshot.ts";
export type { Decisions } from "./settings/decisions.ts";
export type { RankedFile } from "./survey/rank-files.ts";
export type { Doubt, Finding, Survey } from "./survey/survey.ts";
export {
  type RepositorySurvey,
  surveyHistory,
  type SurveyOptions,
} from "./survey/survey-repository.ts";
export type { ChangeEvent, ChangesOptions, EventKind } from "./travel/changes.ts";
export type { Change, ChangedItem, ColumnChoice, Diff, DiffItem } from "./travel/diff.ts";
export { diffFiles, type NamedContent } from "./travel/diff-files.ts";
export type { Found } from "./travel/find.ts";
export { History, type HistoryOptions } from "./travel/history.ts";
export type { Blame, ItemEvent } from "./travel/item.ts";
export { BeforeHistoryError, type Point, type When } from "./travel/points.ts";
export type { Profile } from "./travel/profile.ts";
export type { Series, SeriesOptions } from "./travel/series/series.ts";

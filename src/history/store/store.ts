import type { Delta, FileSet } from "../record/file-set.ts";
import type { Columns } from "./columns.ts";

/** What one commit did, as `_strata_commits` keeps it. */
export interface CommitFacts {
  /** The newest version row's id; in a history with no ids, the commit whose records hold. */
  newest: number;
  present: number;
  added: number;
  changed: number;
  removed: number;
}

/** Writes the rows of one kind of history. */
export interface Store {
  readonly columns: Columns;
  apply(commit: number, delta: Delta, files: FileSet): CommitFacts;
  /** Write what is held back, before the transaction ends. */
  flush(): void;
}

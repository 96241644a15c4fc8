// `_strata_commits`: what each commit did, so that time travel never has to count.
import { fold, keyName } from "../names.ts";
import type { FileUpdates } from "../record/file-set.ts";
import type { Shape } from "../record/shape.ts";
import type { Rename } from "../settings/decisions.ts";
import type { Column, Columns } from "./columns.ts";
import { type LayoutEntry, layoutEntry, storedName } from "./layout-entry.ts";
import { secondsOf, settleTimes } from "./commit-times.ts";
import type { CommitFacts } from "./store.ts";

export class CommitLog {
  #facts: Pick<CommitFacts, "newest" | "present">;
  #layout: string;
  /** The columns of the last version that had any, by their stored names. */
  names: string[];
  /** What the layout was last worked out from. */
  #shapes: Shape[] = [];
  #seconds: number;
  #isInOrder = true;

  /** @param keepsNames also keep what the file calls each column */
  constructor(readonly columns: Columns, readonly isOneFile: boolean, readonly keepsNames = false) {
    const { connection, namespace } = columns;
    const newest = (wanted: string, where: string): string =>
      `select ${wanted} from _strata_commits where namespace = ? and ${where}
       order by commit_id desc limit 1`;
    this.#facts = connection.get<CommitFacts>(newest("newest, present", "1"), [namespace.id]) ??
      { newest: 0, present: 0 };
    const layout = connection.value<string>(newest("layout", "layout is not null"), [namespace.id]);
    this.#layout = layout ?? "[]";
    this.names = (JSON.parse(this.#layout) as LayoutEntry[]).map(storedName);
    this.#seconds = connection.value<number>(newest("seconds", "1"), [namespace.id]) ?? -Infinity;
  }

  /** The facts of a commit that changed nothing. */
  unchanged(): CommitFacts {
    return { ...this.#facts, added: 0, changed: 0, removed: 0 };
  }

  write(commit: number, at: string, facts: CommitFacts, updates: FileUpdates): void {
    const { newest, present, added, changed, removed } = facts;
    const seconds = secondsOf(at);
    if (seconds < this.#seconds) this.#isInOrder = false;
    else this.#seconds = seconds;
    const layout = this.#newLayout(updates);
    this.columns.writes.run(
      `insert into _strata_commits
       (namespace, commit_id, seconds, newest, present, added, changed, removed, layout)
       values (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      [
        this.columns.namespace.id,
        commit,
        seconds,
        newest,
        present,
        added,
        changed,
        removed,
        layout,
      ],
    );
    this.#facts = facts;
  }

  /** Columns that the file has called by their stored names, but calls something else now. */
  returnedNames(): Rename[] {
    const { connection, namespace } = this.columns;
    const wasInFile = (name: string): boolean =>
      connection.value(
        `select 1 from _strata_commits, json_each(layout)
         where namespace = ? and layout is not null and type = 'text' and value = ?`,
        [namespace.id, name],
      ) !== undefined;
    return (JSON.parse(this.#layout) as LayoutEntry[])
      .filter((entry) => typeof entry !== "string")
      .filter(([stored, day]) => fold(keyName(stored)) !== fold(day) && wasInFile(stored))
      .map(([stored, day]) => [keyName(stored), day]);
  }

  /** Call this before a transaction ends, once the queued writes are done. */
  flush(): void {
    if (!this.#isInOrder) settleTimes(this.columns.connection, this.columns.namespace.id);
    this.#isInOrder = true;
  }

  /** The columns that the file has now, in its order, if they are not what they were. */
  #newLayout(updates: FileUpdates): string | null {
    const shapes: Shape[] = [];
    for (const version of updates.values()) version?.shapes.forEach((shape) => shapes.push(shape));
    if (
      shapes.length === this.#shapes.length && shapes.every((shape, i) => shape === this.#shapes[i])
    ) return null;
    this.#shapes = shapes;
    const used = new Map<Column, string>();
    for (const shape of shapes) {
      this.columns.of(shape).forEach((column, i) => {
        const { name, at } = shape.fields[i];
        // The second of two keys that differ only in case has a column under another name.
        const isOwn = this.keepsNames && fold(name) === fold(column.name);
        if (!used.has(column)) used.set(column, isOwn ? shape.keys[at] : keyName(column.name));
      });
    }
    const entries = this.isOneFile
      ? Array.from(used, ([{ name }, day]) => layoutEntry(name, day))
      : this.columns.list.map(({ name }) => name);
    const layout = JSON.stringify(entries);
    if (entries.length === 0 || layout === this.#layout) return null;
    this.names = entries.map(storedName);
    return this.#layout = layout;
  }
}

// Carries out a plan. Work is saved every few seconds, and only between commits.
import { InputError, StrataError } from "../../base/errors.ts";
import { count } from "../../base/wording.ts";
import type { Repository } from "../../git/repository.ts";
import { findNamespace } from "../namespace.ts";
import type { ImportOptions, ImportSummary } from "../options.ts";
import type { Decode } from "../record/decode.ts";
import { type Delta, DuplicateIdError, type FileUpdates } from "../record/file-set.ts";
import { Recorder } from "../recorder.ts";
import type { WriteLock } from "../store/write-lock.ts";
import { short } from "./continuity.ts";
import type { Plan } from "./plan.ts";
import { Replay, VersionError } from "./replay.ts";
import type { Step } from "./steps.ts";

/** Each save waits for the disk, so the gaps double from the first to the longest. */
const [FIRST_GAP_MS, LONGEST_GAP_MS] = [1000, 4000];

export interface Job {
  lock: WriteLock;
  repository: Repository;
  namespace: string;
  plan: Plan;
  decode: Decode;
  options: ImportOptions;
  /** Whether the namespace already holds commits, which are kept or else replaced. */
  hasStored: boolean;
}

export async function runImport(job: Job): Promise<ImportSummary> {
  await using replay = new Replay(job.repository, job.plan.steps);
  return await new Run(job, replay).all();
}

class Run {
  readonly #recorder: Recorder;
  #savedAt = performance.now();
  #gap = FIRST_GAP_MS;
  /** Until a version has been read, the options may be what is wrong, and nothing is saved. */
  #hasRead = false;

  constructor(readonly job: Job, readonly replay: Replay) {
    const { lock, namespace, plan, decode, options } = job;
    this.#recorder = new Recorder(lock.writes, namespace, plan.settings, decode, options);
  }

  async all(): Promise<ImportSummary> {
    const { plan, options, repository, lock, hasStored } = this.job;
    const { unreadable } = this.#recorder.summary;
    for (const [i, step] of plan.steps.entries()) {
      const { updates, delta } = await this.#read(step, i === 0).catch((error) =>
        this.#stop(error)
      );
      this.#write(step, updates, delta);
      options.onProgress?.(i + 1, plan.steps.length);
      if (performance.now() - this.#savedAt > this.#gap) this.#checkpoint();
    }
    if (!this.#hasRead && unreadable.length > 0 && (!hasStored || options.rebuild)) {
      throw new StrataError(
        `No version could be read, so nothing was imported.\n${unreadable.at(-1)}`,
      );
    }
    plan.settings.bookmark.head = repository.head;
    const summary = this.#recorder.finish();
    lock.commit();
    return { ...summary, passedOver: plan.passedOver };
  }

  /** Writes nothing, so the commits before can still be saved if it fails. */
  async #read(step: Step, isFirst: boolean): Promise<{ updates: FileUpdates; delta?: Delta }> {
    const { files, reader, summary, settings } = this.#recorder;
    const { updates, blank, failures } = await this.replay.read(step, reader);
    if (failures.length > 0 && !this.job.options.skipErrors) throw failures[0];
    for (const failure of failures) summary.unreadable.push(failure.message);
    summary.blank += blank;
    if (isFirst && this.job.plan.startsWhole && settings.kind !== "file") {
      const listed = new Set(step.reads.map(({ path }) => path));
      for (const file of files.files.keys()) if (!listed.has(file)) updates.set(file, null);
    }
    if (updates.size === 0 && step.reads.length > 0) return { updates };
    try {
      return { updates, delta: files.apply(updates) };
    } catch (error) {
      throw error instanceof DuplicateIdError ? this.#at(step, error) : error;
    }
  }

  #write(step: Step, updates: FileUpdates, delta: Delta | undefined): void {
    const { settings } = this.#recorder;
    try {
      this.#recorder.write(step.commit, updates, delta);
    } catch (error) {
      throw error instanceof InputError ? this.#at(step, error) : error;
    }
    if (settings.kind === "file") settings.bookmark.blob = step.reads[0].blob!;
    if (delta) this.#hasRead = true;
  }

  #at({ commit, reads }: Step, error: Error): VersionError {
    const { kind, file } = this.#recorder.settings;
    return new VersionError(commit, kind === "file" ? reads[0].path : file!, error);
  }

  /** A rebuild is one transaction, so that the old history stays until the new one is whole. */
  get #maySave(): boolean {
    const { hasStored, options } = this.job;
    return hasStored ? !options.rebuild : this.#hasRead;
  }

  #checkpoint(): void {
    if (!this.#maySave) return;
    const { lock, namespace } = this.job;
    this.#recorder.flush();
    lock.checkpoint(() => findNamespace(lock.connection, namespace)?.last?.hash);
    this.#savedAt = performance.now();
    this.#gap = Math.min(this.#gap * 2, LONGEST_GAP_MS);
  }

  /** Save what was read before a bad version, and say how to go on. */
  #stop(error: unknown): never {
    if (!(error instanceof VersionError)) throw error;
    const { commits } = this.#recorder.summary;
    const isSaved = this.#maySave && commits > 0;
    if (isSaved) {
      this.#recorder.finish();
      this.job.lock.commit();
    }
    const saved = !isSaved
      ? "Nothing was changed."
      : commits === 1
      ? "The commit before it is saved."
      : `The ${count(commits, "commit")} before it are saved.`;
    const stop = /[.?}…]$/.test(error.message) ? "" : ".";
    error.message += `${stop}\n${saved} ${this.#advice(error)}`;
    throw error;
  }

  #advice({ commit, cause }: VersionError): string {
    // Among many files, a bad one is still there at the next commit.
    const skip = this.#recorder.settings.kind === "file"
      ? `--skip ${short(commit.hash)}, or with `
      : "";
    if (cause instanceof DuplicateIdError) {
      return `Add another --id, or go on with ${skip}--ignore-duplicate-ids, which keeps the first.`;
    }
    const isFirst = !this.#hasRead && !this.job.hasStored;
    return `${isFirst ? "If the options are right, go" : "Go"} on with ${skip}--skip-errors.`;
  }
}

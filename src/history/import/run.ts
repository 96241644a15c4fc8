// Carries out a plan. Work is saved every few seconds, and only between commits.
import { StrataError } from "../../base/errors.ts";
import { count } from "../../base/wording.ts";
import { findNamespace, hasCommit } from "../namespace.ts";
import type { ImportSummary } from "../options.ts";
import { Pipeline, type Place } from "../pipeline.ts";
import { decoderFor } from "../record/decode.ts";
import { VersionError } from "../version.ts";
import { type VersionContext, versionsOf } from "../versions/versions.ts";
import type { Job } from "./job.ts";

/** Each save waits for the disk, so the gaps double from the first to the longest. */
const [FIRST_GAP_MS, LONGEST_GAP_MS] = [1000, 4000];

/** The plan's commits become versions, and the pipeline takes those to records, changes and rows. */
export async function runImport(job: Job): Promise<ImportSummary> {
  const { lock, settings, plan, stored } = job;
  const place: Place = { kind: plan.kind, file: plan.file, bookmark: plan.bookmark };
  const decode = await decoderFor(settings.reading);
  if (stored && !stored.settings) await (await import("./adopt.ts")).adopt(job, place, decode);
  const pipeline = new Pipeline(lock.writes, place, settings, decode);
  if (settings.origin.isPartial && plan.steps.length > 0) {
    await (await import("./join.ts")).checkJoin(job, pipeline);
  }
  const saver = new Saver(job, pipeline);
  const versions = versionsOf(plan, settings.versions, contextOf(job, pipeline));
  const waiting = await pipeline.run(versions, () => saver.saveIfDue())
    .catch((error) => saver.stop(error));
  return saver.finish(waiting?.failures[0]);
}

function contextOf(
  { source, settings, stored, lock, onProgress }: Job,
  pipeline: Pipeline,
): VersionContext {
  const has = (hash: string): boolean =>
    stored !== undefined && hasCommit(lock.connection, stored.id, hash);
  return {
    repository: source.repository,
    past: { last: stored?.last, has },
    note: settings.note,
    onProgress,
    plainRecords: () => pipeline.records.plain(),
  };
}

class Saver {
  #savedAt = performance.now();
  #gap = FIRST_GAP_MS;

  constructor(readonly job: Job, readonly pipeline: Pipeline) {}

  saveIfDue(): void {
    if (performance.now() - this.#savedAt < this.#gap || !this.#maySave) return;
    const { lock, settings } = this.job;
    this.pipeline.rows.flush();
    lock.checkpoint(() => findNamespace(lock.connection, settings.namespace)?.last?.hash);
    this.#savedAt = performance.now();
    this.#gap = Math.min(this.#gap * 2, LONGEST_GAP_MS);
  }

  finish(waiting: VersionError | undefined): ImportSummary {
    const { plan, source, lock, hasStored, settings } = this.job;
    const { hasRead, summary: { unreadable } } = this.pipeline.rows;
    if (!hasRead && unreadable.length > 0 && (!hasStored || settings.rebuild)) {
      throw new StrataError(
        `No version could be read, so nothing was imported.\n${unreadable.at(-1)}`,
      );
    }
    // The next run must list the waiting commits again.
    if (!waiting) plan.bookmark.head = source.repository.head;
    const isByCommit = !settings.versions.versionPerFile && !settings.versions.versionBy;
    const summary = { ...this.pipeline.finish(), passedOver: plan.passedOver, isByCommit };
    lock.commit();
    if (!waiting) return summary;
    return { ...summary, waiting: { hash: waiting.commit.hash, reason: waiting.message } };
  }

  /** Save what was read before a bad version, and say how to go on. */
  async stop(error: unknown): Promise<never> {
    if (!(error instanceof VersionError)) throw error;
    const { commits } = this.pipeline.rows.summary;
    const isSaved = this.#maySave && commits > 0;
    if (isSaved) {
      this.pipeline.finish();
      this.job.lock.commit();
    }
    const saved = !isSaved
      ? "Nothing was changed."
      : commits === 1
      ? "The commit before it is saved."
      : `The ${count(commits, "commit")} before it are saved.`;
    const { remedyFor } = await import("./remedy.ts");
    const stop = /[.?}…]$/.test(error.message) ? "" : ".";
    error.message += `${stop}\n${saved} ${await remedyFor(error, this.job, this.pipeline)}`;
    throw error;
  }

  /**
   * Until a version has been read, the options may be what is wrong. A rebuild is one transaction,
   * so that the old history stays until the new one is whole.
   */
  get #maySave(): boolean {
    const { hasStored, settings } = this.job;
    return hasStored ? !settings.rebuild : this.pipeline.rows.hasRead;
  }
}

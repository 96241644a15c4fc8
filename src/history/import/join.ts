// Format 1 did not store all of a history's options. Before a run goes on without being told them,
// it makes sure that it reads the last stored version as that was read.
import { StrataError } from "../../base/errors.ts";
import { shellWord } from "../../base/wording.ts";
import type { Pipeline } from "../pipeline.ts";
import { Records } from "../record/records.ts";
import { replay } from "../versions/replay.ts";
import type { Job } from "./job.ts";

export async function checkJoin(job: Job, pipeline: Pipeline): Promise<void> {
  if (await readsAsBefore(job, pipeline)) return;
  const { lock: { connection }, source: { path } } = job;
  throw new StrataError(
    `${connection.path} does not tell all the options that made it. Run the whole command once ` +
      `more (strata history ${shellWord(connection.path)} ${shellWord(path || ".")} with its ` +
      "options), and they will be stored.",
  );
}

async function readsAsBefore({ source, stored }: Job, pipeline: Pipeline): Promise<boolean> {
  const { blob } = stored!.settings!.bookmark;
  if (blob === undefined) return false;
  const settings = { ...pipeline.records.settings, ignoreDuplicateIds: true };
  const records = new Records(pipeline.records.source, settings);
  records.files.seed(pipeline.rows.presentItems());
  const step = { commit: stored!.last!, reads: [{ path: source.path, blob }] };
  for await (const version of replay(source.repository, [step])) {
    const changes = records.changesIn(await records.read(version));
    return changes !== undefined && pipeline.rows.isStored(changes);
  }
  return false;
}

// What to do about a version that stopped the import. Advice is only given where it would work.
import { shellWord } from "../../base/wording.ts";
import type { Pipeline } from "../pipeline.ts";
import { DuplicateIdError } from "../record/file-set.ts";
import { MissingIdError } from "../record/identify.ts";
import { type Reading, Records } from "../record/records.ts";
import { renamesIn } from "../record/reshaping.ts";
import { asFlags } from "../settings/arguments.ts";
import { replay } from "../versions/replay.ts";
import type { VersionError } from "../version.ts";
import { short } from "../commits/continuity.ts";
import type { Job } from "./job.ts";
import type { Step } from "../commits/steps.ts";

/** The number of later versions that are tried, to tell a bad version from wrong options. */
const PROBES = 6;

export async function remedyFor(
  error: VersionError,
  job: Job,
  pipeline: Pipeline,
): Promise<string> {
  const { cause, commit } = error;
  const { kind, steps } = job.plan;
  const at = steps.findIndex((step) => step.commit.hash === commit.hash);
  // Among many files, a bad one is still there at the next commit.
  const skip = kind === "file" && at !== -1 ? `--skip ${short(commit.hash)}, or with ` : "";
  if (cause instanceof DuplicateIdError) {
    if (cause.areTwins) return "They are identical: --merge-twins counts them once.";
    const rebuild = job.hasStored || pipeline.rows.hasRead ? " with --rebuild" : "";
    return `Add another --id${rebuild}, or go on with ${skip}--ignore-duplicate-ids, which keeps the first.`;
  }
  const hasRead = pipeline.rows.hasRead || job.hasStored && !job.settings.rebuild;
  if (cause instanceof MissingIdError && kind === "file" && at !== -1) {
    const remedy = await remedyForId(steps[at], job, pipeline);
    if (remedy) return remedy;
  }
  const later = spread(at === -1 ? steps : steps.slice(at + 1));
  const readings = await probe(later, job, pipeline.records);
  const canRead = readings.some(({ updates }) => updates.values().some(Boolean));
  if (canRead && at !== -1 || hasRead && later.length <= 1) {
    return `Go on with ${skip}--skip-errors.`;
  }
  const survey = `strata survey ${shellWord(job.source.path || ".")} --repo ${
    shellWord(job.source.repository.origin)
  }`;
  const others = later.length > 0 ? "Later versions cannot be read this way either. " : "";
  return `${others}To see what the file holds and how to import it, run: ${survey}`;
}

async function remedyForId(step: Step, job: Job, pipeline: Pipeline): Promise<string | undefined> {
  const { records, rows } = pipeline;
  const tolerant = new Records(records.source, { ...records.settings, keepMissingIds: true });
  for await (const version of replay(job.source.repository, [step])) {
    const reading = await tolerant.read(version);
    if (reading.failures.length === 0) return "Keep such records with --keep-missing-ids.";
    const renames = await renamesIn(reading, records, rows);
    if (renames.length > 0) return `It seems to be renamed. Go on with ${asFlags({ renames })}`;
  }
}

async function probe(steps: Step[], { source }: Job, like: Records): Promise<Reading[]> {
  const readings: Reading[] = [];
  const records = new Records(like.source, like.settings);
  for await (const version of replay(source.repository, steps)) {
    readings.push(await records.read(version));
  }
  return readings;
}

function spread(steps: Step[]): Step[] {
  if (steps.length <= PROBES) return steps;
  return Array.from(
    { length: PROBES },
    (_, i) => steps[Math.round(i * (steps.length - 1) / (PROBES - 1))],
  );
}

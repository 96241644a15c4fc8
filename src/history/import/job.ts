import type { StoredNamespace } from "../namespace.ts";
import type { ImportOptions } from "../options.ts";
import type { Settled } from "../settings/settle.ts";
import type { WriteLock } from "../store/write-lock.ts";
import type { Plan, Source } from "../commits/plan.ts";

/** One run that has commits to read. */
export interface Job extends Pick<ImportOptions, "onProgress"> {
  lock: WriteLock;
  source: Source;
  settings: Settled;
  plan: Plan;
  /** What the run carries on from. */
  stored?: StoredNamespace;
  /** Whether the namespace already holds commits, which are kept or else replaced. */
  hasStored: boolean;
}

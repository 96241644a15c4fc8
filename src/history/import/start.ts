import type { Connection } from "../../sqlite/connection.ts";
import { DEFAULT_NAMESPACE } from "../names.ts";
import { saveSettings } from "../namespace.ts";
import { emptySummary, type ImportOptions, type ImportSummary, notingOnce } from "../options.ts";
import { claimNamespace } from "../store/claim.ts";
import { WriteLock } from "../store/write-lock.ts";
import { planImport, type Source } from "./plan.ts";

/** The plan is made under the write lock, so that a second run waits and then finds less to do. */
export async function startImport(
  connection: Connection,
  source: Source,
  given: ImportOptions,
): Promise<ImportSummary> {
  const options = notingOnce(given);
  const namespace = options.namespace ?? DEFAULT_NAMESPACE;
  using lock = new WriteLock(connection, options.wal);
  const { stored, hasStored } = claimNamespace(connection, namespace, options);
  const planning = planImport(connection, source, stored, options);
  // In a first run, the rest of the program loads while git lists the commits.
  const [plan] = await Promise.all([planning, stored ? undefined : import("./run.ts")]);
  const { bookmark } = plan.settings;
  if (stored && bookmark.head && bookmark.hasNumberTypes && plan.steps.length === 0) {
    bookmark.head = source.repository.head;
    saveSettings(connection, stored.id, plan.settings);
    lock.commit();
    return { ...emptySummary(), passedOver: plan.passedOver };
  }
  const { runImport } = await import("./run.ts");
  const decode = await (await import("../record/decode.ts")).decoderFor(options);
  const job = { lock, repository: source.repository, namespace, plan, decode, options, hasStored };
  if (stored && !stored.settings) await (await import("./adopt.ts")).adopt(job, stored);
  return await runImport(job);
}

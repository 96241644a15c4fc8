import type { Connection } from "../../sqlite/connection.ts";
import { DEFAULT_NAMESPACE } from "../names.ts";
import { type ImportOptions, type ImportSummary, notingOnce } from "../options.ts";
import { claimNamespace } from "../store/schema.ts";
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
  // The rest of the program loads while git lists the commits.
  const [plan, { runImport }, decode] = await Promise.all([
    planImport(connection, source, stored, options),
    import("./run.ts"),
    import("../record/decode.ts").then(({ decoderFor }) => decoderFor(options)),
  ]);
  const job = { lock, repository: source.repository, namespace, plan, decode, options, hasStored };
  if (stored && !stored.settings) await (await import("./adopt.ts")).adopt(job, stored);
  return await runImport(job);
}

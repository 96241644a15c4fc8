// Users' Python scripts: `--functions` and `--code`.
import { jsonText } from "../../base/json-text.ts";
import { placed } from "../../base/placed.ts";
import type { SqlValue, Value } from "../../base/value.ts";
import { excerpt } from "../../base/wording.ts";
import type { Connection } from "../../sqlite/connection.ts";
import { createFunction } from "../../sqlite/functions.ts";
import type { Program } from "../language.ts";
import { PythonSession } from "./session.ts";

const BATCH_ROWS = 1000;

interface Functions {
  functions: { name: string; handle: number; arities: number[] }[];
}

async function runScript<Fields>(
  program: Program,
  method: string,
  what: string,
): Promise<Fields & { python: PythonSession }> {
  const { code, imports, path } = program;
  const python = await PythonSession.open(program);
  return { python, ...python.define<Fields>(method, { code, imports, path }, `Error in ${what}`) };
}

export async function registerPythonFunctions(
  connection: Connection,
  program: Program,
): Promise<void> {
  const { python, functions } = await runScript<Functions>(
    program,
    "define_functions",
    "functions definition",
  );
  for (const { name, handle, arities } of functions) {
    const call = (...args: SqlValue[]): Value => {
      const { results, failure } = python.request("call", { handle }, args);
      if (!failure) return results()[0];
      const shown = args.map((value) => excerpt(jsonText(value))).join(", ");
      throw placed(failure, shown && `given ${shown}`);
    };
    for (const arity of arities) createFunction(connection, name, call, { arity, exact: true });
  }
}

/** The script's `rows`. It is never asked for more than `limit` of them. */
export async function pythonRows(program: Program, limit: number): Promise<Iterator<Value>> {
  const { python, handle } = await runScript<{ handle: number }>(program, "define_rows", "--code");
  function* rows(): Generator<Value> {
    for (let done = 0; done < limit;) {
      const reply = python.request("next_rows", {
        handle,
        limit: Math.min(limit - done, BATCH_ROWS),
      });
      const batch = reply.results();
      yield* batch;
      done += batch.length;
      if (reply.failure) throw placed(reply.failure, `row ${done + 1}`);
      if (batch.length === 0) return;
    }
  }
  return rows();
}

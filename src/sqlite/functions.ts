// SQL functions written in JavaScript.
import { messageOf } from "../base/errors.ts";
import { toSqlValue } from "../base/json-text.ts";
import { fromPlain } from "../base/plain.ts";
import { float, type SqlValue, WholeFloat } from "../base/value.ts";
import { type Connection, NATIVE, type Native } from "./connection.ts";
import { type ExtraApi, extraApi } from "./library.ts";
import { cString, encodeText, PinnedBytes, readBytes, readText } from "./memory.ts";
import { CellType, TRANSIENT } from "./symbols.ts";

export interface FunctionOptions {
  /** The number of arguments. Default: any. */
  arity?: number;
  /** The same arguments always give the same result, so it may be used in an index. */
  deterministic?: boolean;
  /** Receive `1.0` as a WholeFloat. */
  exact?: boolean;
}

/** A SQL aggregate function: how to start, update and finish the state of one group. */
/** An aggregate function: each row of a group turns one state into the next. */
export interface Aggregate<State> {
  start(): State;
  step(state: State, ...args: SqlValue[]): State;
  /** Default: the state itself. */
  result?(state: State): unknown;
}

const UTF8 = 1;
const DETERMINISTIC = 0x800;
const CALL = { parameters: ["pointer", "i32", "pointer"], result: "void" } as const;
const FINAL = { parameters: ["pointer"], result: "void" } as const;

/** Objects and arrays that `body` returns become JSON text. */
export function createFunction(
  connection: Connection,
  name: string,
  body: (...args: SqlValue[]) => unknown,
  options: FunctionOptions = {},
): void {
  const [api, native] = [extraApi(), connection[NATIVE]];
  const call = new Deno.UnsafeCallback(CALL, (context, count, args) => {
    try {
      setResult(api, context, body(...readArguments(api, count, args, options)));
    } catch (error) {
      fail(native, context, name, error);
    }
  });
  native.callbacks.push(call);
  register(native, name, options, call.pointer, null, null);
}

export function createAggregate<State>(
  connection: Connection,
  name: string,
  aggregate: Aggregate<State>,
  options: FunctionOptions = {},
): void {
  const [api, native] = [extraApi(), connection[NATIVE]];
  // SQLite gives each group its own scrap of memory, whose address names the group.
  const states = new Map<bigint, State>();
  const stateOf = (group: bigint): State =>
    states.has(group) ? states.get(group) as State : aggregate.start();
  const step = new Deno.UnsafeCallback(CALL, (context, count, args) => {
    try {
      const group = api.sqlite3_aggregate_context(context, 1);
      const values = readArguments(api, count, args, options);
      states.set(group, aggregate.step(stateOf(group), ...values));
    } catch (error) {
      fail(native, context, name, error);
    }
  });
  const final = new Deno.UnsafeCallback(FINAL, (context) => {
    try {
      const group = api.sqlite3_aggregate_context(context, 0);
      const state = stateOf(group);
      states.delete(group);
      setResult(api, context, aggregate.result ? aggregate.result(state) : state);
    } catch (error) {
      fail(native, context, name, error);
    }
  });
  native.callbacks.push(step, final);
  register(native, name, options, null, step.pointer, final.pointer);
}

/** Forget the function that was made with this name and arity. */
export function removeFunction(connection: Connection, name: string, arity = -1): void {
  register(connection[NATIVE], name, { arity }, null, null, null);
}

function register(
  native: Native,
  name: string,
  { arity = -1, deterministic }: FunctionOptions,
  ...callbacks: [call: Deno.PointerValue, step: Deno.PointerValue, final: Deno.PointerValue]
): void {
  const flags = UTF8 | (deterministic ? DETERMINISTIC : 0);
  const create = extraApi().sqlite3_create_function;
  if (create(native.handle, cString(name), arity, flags, null, ...callbacks) !== 0) {
    throw native.lastError();
  }
}

function readArguments(
  api: ExtraApi,
  count: number,
  args: Deno.PointerValue,
  { exact }: FunctionOptions,
): SqlValue[] {
  const values: SqlValue[] = [];
  const view = args && new Deno.UnsafePointerView(args);
  for (let i = 0; view && i < count; i++) {
    values.push(readValue(api, view.getPointer(i * 8), exact));
  }
  return values;
}

function readValue(api: ExtraApi, value: Deno.PointerValue, exact = false): SqlValue {
  switch (api.sqlite3_value_type(value)) {
    case CellType.integer: {
      const near = api.sqlite3_value_double(value);
      return Number.isSafeInteger(near) ? near : api.sqlite3_value_int64(value);
    }
    case CellType.float:
      return exact ? float(api.sqlite3_value_double(value)) : api.sqlite3_value_double(value);
    case CellType.text:
      return readText(api.sqlite3_value_text(value), api.sqlite3_value_bytes(value));
    case CellType.blob:
      return readBytes(api.sqlite3_value_blob(value), api.sqlite3_value_bytes(value));
    default:
      return null;
  }
}

function setResult(api: ExtraApi, context: Deno.PointerValue, result: unknown): void {
  const value = toSqlValue(fromPlain(result));
  if (value === null) api.sqlite3_result_null(context);
  else if (typeof value === "string") {
    const { address, bytes } = new PinnedBytes(encodeText(value));
    api.sqlite3_result_text(context, address, bytes.length, TRANSIENT);
  } else if (value instanceof Uint8Array) {
    const { address, bytes } = new PinnedBytes(value);
    api.sqlite3_result_blob(context, address, bytes.length, TRANSIENT);
  } else if (value instanceof WholeFloat) api.sqlite3_result_double(context, value.value);
  else if (typeof value === "bigint" || Number.isSafeInteger(value)) {
    api.sqlite3_result_int64(context, BigInt(value));
  } else api.sqlite3_result_double(context, value);
}

function fail(native: Native, context: Deno.PointerValue, name: string, error: unknown): void {
  native.thrown = error;
  extraApi().sqlite3_result_error(context, cString(`${name}(): ${messageOf(error)}`), -1);
}

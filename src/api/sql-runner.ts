import { UsageError } from "../base/errors.ts";
import type { SqlValue } from "../base/value.ts";
import type { Connection, OpenOptions, Tracer } from "../sqlite/connection.ts";
import { loadNamedExtension } from "../sqlite/extensions.ts";
import {
  type Aggregate,
  createAggregate,
  createFunction,
  type FunctionOptions,
  removeFunction,
} from "../sqlite/functions.ts";
import { foldName, quoteValue } from "../sqlite/quote.ts";
import type { Row } from "../sqlite/statement.ts";
import { codeTokens, isToken } from "../sqlite/tokens.ts";
import { TransactionError } from "../tables/errors.ts";
import { toCell } from "../tables/rows/find-row.ts";
import { queryRows, type Rows } from "../tables/rows/query-rows.ts";
import { connect, type ConnectOptions, pathOf } from "./connect.ts";
import { type Args, type Sql, sql as template, statementOf } from "./sql.ts";
import { known } from "./known-options.ts";

/** How a SQL function is registered. */
export interface RegisterOptions extends Pick<FunctionOptions, "arity" | "deterministic"> {
  /** Default: the function's own name. */
  name?: string;
  /** Replace one of the same name and arity. Otherwise the first stays. */
  replace?: boolean;
}

/** The part of a {@link Database} that runs SQL: queries, transactions and functions. */
export class SqlRunner implements Disposable {
  /** The connection beneath, for the functions that take one. */
  readonly connection: Connection;
  /** The `memoryName` that it was opened with. */
  readonly memoryName: string | undefined;
  /** The arities of the registered functions, by their folded names. */
  readonly #functions = new Map<string, Set<number>>();
  #atomicDepth = 0;

  /** Open or create a file. With no path, the database is in memory. */
  constructor(source?: string | URL | Connection, options: ConnectOptions = {}) {
    this.connection = connect(source, options);
    this.memoryName = options.memoryName;
  }

  /** Whether the database has no file. */
  get memory(): boolean {
    return this.memoryName !== undefined || this.connection.path === ":memory:";
  }

  /** Such as `[3, 45, 1]`. */
  get sqliteVersion(): number[] {
    return this.connection.value<string>("select sqlite_version()")!.split(".").map(Number);
  }

  /** Close it. A transaction that is still open is rolled back. */
  close(): void {
    this.connection.close();
  }

  /** `using` closes it. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** Start a query now, and read its rows as they are iterated. */
  query<R = Row>(sql: string | Sql, args?: Args): Rows<R> {
    return queryRows(this.connection, ...statementOf(sql, args));
  }

  /**
   * All the rows of a query. As a template tag it binds values, as {@link sql} does.
   *
   * @example
   * ```ts
   * using db = new Database();
   * const dogs = db.t.dogs;
   * dogs.insert({ name: "Rex", age: 4 });
   * db.q`select ${dogs.c.age} from ${dogs} where name = ${"Rex"}`; // => [{ age: 4 }]
   * ```
   */
  q<R = Row>(sql: string | Sql, args?: Args): R[];
  q<R = Row>(strings: TemplateStringsArray, ...values: unknown[]): R[];
  q<R>(first: string | Sql | TemplateStringsArray, ...rest: unknown[]): R[] {
    const isTag = typeof first === "object" && "raw" in first;
    return [
      ...isTag ? this.query<R>(template(first, ...rest)) : this.query<R>(first, rest[0] as Args),
    ];
  }

  /** Run one statement, and return the number of rows that it changed. */
  execute(sql: string | Sql, args?: Args): number {
    const [text, params] = statementOf(sql, args);
    const changes = this.connection.run(text, params);
    // After any other statement, SQLite's count is left over from an earlier one.
    return changes > 0 && changesRows(text) ? changes : 0;
  }

  /** Run any number of statements. They are one transaction only inside `atomic()`. */
  executeScript(sql: string): void {
    this.connection.exec(sql);
  }

  /** A value as a SQL literal, for the places where SQL takes no parameter. */
  quote(value: unknown): string {
    return quoteValue(toCell(value));
  }

  /** Whether a transaction is open. */
  get inTransaction(): boolean {
    return this.connection.inTransaction;
  }

  /**
   * Run `work` as one transaction, which is undone if it throws. Calls may be nested. While an async
   * `work` waits, whatever else uses this database is inside the transaction too.
   *
   * @example
   * ```ts
   * using db = new Database();
   * db.atomic(() => {
   *   db.t.log.insert({ step: 1 });
   *   db.t.log.insert({ typo: 2 });
   * }); // throws NoColumnError
   * db.t.log.exists(); // => false
   * ```
   */
  atomic<T>(work: () => T): T {
    const transaction = this.connection.begin();
    this.#atomicDepth++;
    return settle(work, (succeeded) => {
      this.#atomicDepth--;
      using ending = transaction;
      if (succeeded) ending.commit();
    });
  }

  /** Open a transaction that lasts until `commit()` or `rollback()`. */
  begin(): void {
    if (this.inTransaction) {
      throw new TransactionError("A transaction is open. Nest with atomic().");
    }
    this.connection.begin();
  }

  /** Save the work of the open transaction, if there is one. */
  commit(): void {
    this.#end("COMMIT");
  }

  /** Undo the work of the open transaction, if there is one. */
  rollback(): void {
    this.#end("ROLLBACK");
  }

  /** Show `tracer` each statement that is run during `work`. */
  tracer<T>(tracer: Tracer, work: () => T): T {
    const previous = this.connection.tracer;
    this.connection.tracer = tracer;
    return settle(work, () => this.connection.tracer = previous);
  }

  /** Make another file's tables available to SQL as `alias.table`. */
  attach(alias: string, path: string | URL, options?: Pick<OpenOptions, "readonly">): void {
    this.connection.attach(alias, pathOf(path), known.attach(options));
  }

  /** Load a SQLite extension: `PATH`, `PATH:ENTRYPOINT` or `spatialite`. */
  loadExtension(name: string): void {
    loadNamedExtension(this.connection, name);
  }

  /**
   * Make a function available to SQL.
   *
   * @example
   * ```ts
   * using db = new Database();
   * db.registerFunction((text: string) => text.length, { name: "width" });
   * db.q("select width('abc') as n"); // => [{ n: 3 }]
   * ```
   */
  registerFunction<A extends SqlValue[]>(
    body: (...args: A) => unknown,
    options: RegisterOptions = {},
  ): void {
    const { name = body.name } = known.register(options);
    const call = body as (...args: SqlValue[]) => unknown;
    this.#register(name, options, () => createFunction(this.connection, name, call, options));
  }

  /** Make an aggregate function available to SQL. */
  registerAggregate<State>(
    aggregate: Aggregate<State>,
    options: RegisterOptions & { name: string },
  ): void {
    const { name } = known.register(options);
    this.#register(name, options, () => createAggregate(this.connection, name, aggregate, options));
  }

  /** Take away the functions that were registered under this name. */
  unregisterFunction(name: string): void {
    for (const arity of this.#functions.get(foldName(name)) ?? []) {
      removeFunction(this.connection, name, arity);
    }
    this.#functions.delete(foldName(name));
  }

  #register(name: string, { arity = -1, replace }: RegisterOptions, create: () => void): void {
    if (name === "") throw new UsageError("The function has no name. Give it one with { name }.");
    const arities = this.#functions.get(foldName(name)) ?? new Set();
    if (arities.has(arity) && !replace) return;
    create();
    this.#functions.set(foldName(name), arities.add(arity));
  }

  #end(statement: "COMMIT" | "ROLLBACK"): void {
    if (this.#atomicDepth > 0) {
      throw new TransactionError(
        `${statement} cannot end atomic() or a migration. Return or throw.`,
      );
    }
    if (this.inTransaction) this.connection.run(statement);
  }
}

/** Run `work`, and call `end` when it has returned or thrown, or its promise has settled. */
function settle<T>(work: () => T, end: (succeeded: boolean) => void): T {
  const fail = (error: unknown): never => {
    end(false);
    throw error;
  };
  const succeed = <Result>(result: Result): Result => {
    end(true);
    return result;
  };
  let result: T;
  try {
    result = work();
  } catch (error) {
    return fail(error);
  }
  return result instanceof Promise ? result.then(succeed, fail) as T : succeed(result);
}

function changesRows(sql: string): boolean {
  if (/^\s*(insert|update|delete)\b/i.test(sql)) return true;
  const tokens = codeTokens(sql);
  const verbs = isToken(tokens[0], "with") ? tokens : tokens.slice(0, 1);
  return verbs.some((token) => isToken(token, "insert", "update", "delete", "replace"));
}

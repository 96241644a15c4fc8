// One change of the schema: a transaction in which no foreign key acts, and a record of its SQL.
import type { Connection } from "../../sqlite/connection.ts";
import { enforceForeignKeys, enforcesForeignKeys } from "../../sqlite/foreign-key-switch.ts";
import { quoteName } from "../../sqlite/quote.ts";
import { schemaObjects } from "../introspect.ts";

export class SchemaChange implements Disposable {
  /** What has run so far, each statement with its semicolon. */
  readonly statements: string[] = [];
  /** Foreign keys were enforced before the change, and will be after it. */
  readonly enforcesKeys: boolean;
  readonly #cleanup = new DisposableStack();
  readonly #commit: () => void;

  /** @param isRehearsal work out the statements, but copy no rows; never commit such a change */
  constructor(readonly connection: Connection, readonly isRehearsal = false) {
    using cleanup = new DisposableStack();
    this.enforcesKeys = enforcesForeignKeys(connection);
    if (this.enforcesKeys) {
      enforceForeignKeys(connection, false);
      cleanup.defer(() => enforceForeignKeys(connection, true));
    }
    // A rehearsal would otherwise wipe every page of the table that it drops.
    for (const pragma of ["legacy_alter_table", ...isRehearsal ? ["secure_delete"] : []]) {
      const setting = connection.value(`PRAGMA ${pragma}`);
      if (setting === 0) continue;
      connection.exec(`PRAGMA ${pragma}=OFF`);
      cleanup.defer(() => connection.exec(`PRAGMA ${pragma}=${setting === 2 ? "FAST" : "ON"}`));
    }
    const transaction = cleanup.use(connection.begin());
    this.#commit = () => transaction.commit();
    this.#cleanup.use(cleanup.move());
  }

  run(sql: string): void {
    this.connection.exec(sql);
    this.#record(sql);
  }

  /** A statement that takes time in proportion to the rows. `work` may do its job in its place. */
  runOnRows(sql: string, work = (): void => this.connection.exec(sql)): void {
    if (!this.isRehearsal) work();
    this.#record(sql);
  }

  /** Rename a table, and leave all that refers to either name as it is. */
  renameTable(from: string, to: string): void {
    this.run("PRAGMA legacy_alter_table=ON");
    try {
      this.run(`ALTER TABLE ${quoteName(from)} RENAME TO ${quoteName(to)}`);
    } finally {
      this.run("PRAGMA legacy_alter_table=OFF");
    }
  }

  /** Do some work to see what comes of it, and undo it. */
  tryOut<T>(work: () => T): T {
    using _trial = this.connection.begin();
    const { length } = this.statements;
    try {
      return work();
    } finally {
      this.statements.length = length;
    }
  }

  commit(): void {
    this.#commit();
  }

  [Symbol.dispose](): void {
    this.#cleanup.dispose();
  }

  #record(sql: string): void {
    // A stored index or view may end in a comment.
    this.statements.push(/--[^\n]*$/.test(sql) ? `${sql}\n;` : `${sql};`);
  }
}

/** A name for something that exists only during a change. */
export function temporaryName(base: string): string {
  return `${base}_new_${crypto.getRandomValues(new Uint8Array(6)).toHex()}`;
}

/** Something in the schema, with the statement that makes it again. */
export interface Stored {
  type: "table" | "view" | "index" | "trigger";
  name: string;
  table: string;
  sql: string;
}

/** All that has a CREATE statement, with this connection's temporary views and triggers. */
export function storedObjects(connection: Connection): Stored[] {
  const temporary = schemaObjects(connection, "temp")
    .filter(({ type }) => type === "view" || type === "trigger")
    .map((object) => ({ ...object, sql: object.sql!.replace(/^CREATE/, "CREATE TEMP") }));
  return [...schemaObjects(connection), ...temporary]
    .filter((object): object is Stored => object.sql !== null);
}

/** What follows INSERT or UPDATE, so that no ON CONFLICT of the table drops rows without a word. */
export function orAbort(tableSql: string): string {
  return /\bconflict\b/i.test(tableSql) ? " OR ABORT" : "";
}

export function dropSql({ type, name }: Stored): string {
  return `DROP ${type.toUpperCase()} ${quoteName(name)}`;
}

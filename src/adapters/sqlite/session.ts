import type { Statement } from "better-sqlite3";
import { SqliteQueryCompiler } from "kysely";
import { compilerFor, type Work } from "../../sql/work.ts";
import type { Database } from "./driver.ts";

/** An insert is another statement for each number of rows, so there is no end to them. */
const STATEMENTS_KEPT = 500;

const compile = compilerFor(new SqliteQueryCompiler());

/** Does work on a database at once. */
export class Session {
  readonly #database: Database;
  readonly #statements = new Map<string, Statement>();
  readonly #transaction;

  constructor(database: Database) {
    this.#database = database;
    this.#transaction = database.transaction((work: Work<unknown>) => this.read(work));
  }

  read<Result>(work: Work<Result>): Result {
    let step = work.next();
    while (!step.done) {
      const { sql, parameters } = compile(step.value);
      const statement = this.#prepared(sql);
      if (!statement.reader) statement.run(parameters);
      step = work.next(statement.reader ? statement.all(parameters) : []);
    }
    return step.value;
  }

  /** As one transaction, which is synced by the time this returns. */
  write<Result>(work: Work<Result>): Result {
    return this.#transaction(work) as Result;
  }

  #prepared(sql: string): Statement {
    const known = this.#statements.get(sql);
    if (known) return known;
    if (this.#statements.size >= STATEMENTS_KEPT) this.#statements.clear();
    const statement = this.#database.prepare(sql);
    this.#statements.set(sql, statement);
    return statement;
  }
}

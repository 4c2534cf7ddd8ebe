import {
  type CompiledQuery,
  createQueryId,
  DummyDriver,
  Kysely,
  type QueryCompiler,
  type RootOperationNode,
  SqliteAdapter,
  SqliteIntrospector,
  SqliteQueryCompiler,
} from "kysely";
import { item } from "../support/item.ts";
import type { Tables } from "./tables.ts";

/** Only builds queries. Each store compiles them in its own dialect, so the one named here is never used. */
export const db = new Kysely<Tables>({
  dialect: {
    createAdapter: () => new SqliteAdapter(),
    createDriver: () => new DummyDriver(),
    createIntrospector: (kysely) => new SqliteIntrospector(kysely),
    createQueryCompiler: () => new SqliteQueryCompiler(),
  },
});

export interface Query<Row = unknown> {
  toOperationNode(): RootOperationNode;
  compile(): CompiledQuery<Row>;
}

export interface Step {
  readonly query: Query;
  /** What fills its blanks, if it has any. */
  readonly values?: readonly object[];
  /** If not, a store need not wait for the answer before it goes on. */
  readonly wantsRows: boolean;
}

/**
 * Yields queries and gets their rows back, without knowing who answers. So the same code runs on SQLite, which answers
 * at once, and on PostgreSQL, which answers later.
 */
export type Work<Result = void> = Generator<Step, Result, readonly unknown[]>;

export function* rowsOf<Row>(query: Query<Row>): Work<Row[]> {
  return (yield { query, wantsRows: true }) as Row[];
}

export function* firstOf<Row>(query: Query<Row>): Work<Row | undefined> {
  return (yield* rowsOf(query))[0];
}

export function* documentsOf<Document>(query: Query<{ json: string }>): Work<Document[]> {
  return (yield* rowsOf(query)).map(({ json }) => JSON.parse(json));
}

export function* run(query: Query): Work {
  yield { query, wantsRows: false };
}

/** In a query that is built once and run often, this stands for the value under `key` in the step's row `row`. */
export class Blank {
  readonly row: number;
  readonly key: string;

  constructor(row: number, key: string) {
    this.row = row;
    this.key = key;
  }
}

/** A query that is kept and used again is compiled only once. */
export function compilerFor(dialect: QueryCompiler): (step: Step) => { sql: string; parameters: unknown[] } {
  const [known, id] = [new WeakMap<Query, CompiledQuery>(), createQueryId()];
  return ({ query, values = [] }) => {
    const compiled = known.get(query) ?? dialect.compileQuery(query.toOperationNode(), id);
    known.set(query, compiled);
    const filled = (value: unknown) =>
      value instanceof Blank ? (Reflect.get(item(values, value.row), value.key) ?? null) : value;
    return { sql: compiled.sql, parameters: compiled.parameters.map(filled) };
  };
}

/** A part of the storage port, with work in place of each promise. */
export type AsWork<Part> = {
  [Name in keyof Part]: Part[Name] extends (...values: infer Values) => Promise<infer Result>
    ? (...values: Values) => Work<Result>
    : never;
};

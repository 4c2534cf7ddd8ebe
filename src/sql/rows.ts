import { type Insertable, sql } from "kysely";
import { item } from "../support/item.ts";
import type { Tables } from "./tables.ts";
import { Blank, db, type Query, type Work } from "./work.ts";

/** Well within what both databases allow in values for one statement. */
const ROWS_A_STATEMENT = 500;
/** Larger ones are rare, and would take up much memory. */
const LARGEST_KEPT = 64;

/**
 * One statement for many rows, since over a network the statements cost more than the rows. Building a query takes
 * longer than running it, so it is built once for each number of rows, on blanks. Every row must have the same keys,
 * and `queryOf` may only pass their values on.
 */
export function forRows<Row extends object, Found = unknown>(queryOf: (rows: Row[]) => Query<Found>) {
  const kept = new Map<number, Query>();
  const blanksFor = (row: Row, index: number) =>
    Object.fromEntries(Object.keys(row).map((key) => [key, new Blank(index, key)])) as Row;
  return function* (rows: readonly Row[]): Work<Found[]> {
    const found: Found[] = [];
    for (let first = 0; first < rows.length; first += ROWS_A_STATEMENT) {
      const values = rows.slice(first, first + ROWS_A_STATEMENT);
      const query = kept.get(values.length) ?? queryOf(values.map(blanksFor));
      if (values.length <= LARGEST_KEPT) kept.set(values.length, query);
      found.push(...((yield { query, values, wantsRows: "isSelectQueryBuilder" in query }) as Found[]));
    }
    return found;
  };
}

/** The same for a statement that takes one row. */
export function forRow<Row extends object, Found = unknown>(queryOf: (row: Row) => Query<Found>) {
  const runFor = forRows((rows: Row[]) => queryOf(item(rows, 0)));
  return (row: Row) => runFor([row]);
}

type Column<Table extends keyof Tables> = keyof Tables[Table] & string;

export function inserting<Table extends keyof Tables>(table: Table) {
  return forRows((rows: Insertable<Tables[Table]>[]) => db.insertInto(table).values(rows));
}

/** Where a row with the same key exists, these columns of it are replaced. Of two such rows, the later counts. */
export function replacing<Table extends keyof Tables>(table: Table, key: Column<Table>[], columns: Column<Table>[]) {
  type Row = Insertable<Tables[Table]>;
  const updates = sql.join(columns.map((column) => sql`${sql.ref(column)} = excluded.${sql.ref(column)}`));
  const onConflict = sql`on conflict (${sql.join(key.map(sql.ref))}) do update set ${updates}`;
  const replace = forRows((rows: Row[]) => db.insertInto(table).values(rows).modifyEnd(onConflict));
  return (rows: readonly Row[]) =>
    replace(latestOf(rows, (row) => key.map((name) => Reflect.get(row, name)).join("\n")));
}

/** The last entry of each key, since one statement must not write a row twice. */
export function latestOf<Entry>(entries: readonly Entry[], keyOf: (entry: Entry) => unknown): Entry[] {
  return [...new Map(entries.map((entry) => [keyOf(entry), entry])).values()];
}

export function deleting<Table extends keyof Tables>(table: Table, column: Column<Table>) {
  const remove = forRows((rows: { key: unknown }[]) =>
    db
      .deleteFrom<keyof Tables>(table)
      .where(sql<boolean>`${sql.ref(column)} in (${sql.join(rows.map(({ key }) => key))})`),
  );
  return (keys: readonly (string | number)[]) => remove(keys.map((key) => ({ key })));
}

/** Deletes the rows whose key lies this far or further behind the highest. */
export function keepingLatest<Table extends keyof Tables>(table: Table, key: Column<Table>, count: number) {
  const [rows, number] = [sql.table(table), sql.ref(key)];
  const isOld = sql<boolean>`${number} <= (select max(${number}) from ${rows}) - ${sql.lit(count)}`;
  return db.deleteFrom<keyof Tables>(table).where(isOld);
}

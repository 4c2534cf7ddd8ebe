import { whyTooNew } from "../../sql/schema.ts";
import { type Batch, clearNewTables, ROWS_A_BATCH, restore, type Snapshot } from "../../sql/snapshot.ts";
import { InputError } from "../../support/input-error.ts";
import { type Address, SCHEMA } from "./address.ts";
import { Connection, explained } from "./connections.ts";
import { beginAlone, installationOf, isSetUp, migrate, SERVER_TABLES, setUp } from "./migrations.ts";

/** Hands over one consistent moment of the data, while a server may be writing to it. */
export function readDatabase(address: Address, use: (snapshot: Snapshot) => Promise<void>): Promise<void> {
  return connectedTo(address, async (connection) => {
    const format = await explaining(address, async () => {
      await connection.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
      const { format = 0 } = (await isSetUp(connection)) ? await installationOf(connection) : {};
      const objection = format === 0 ? "there is no Tropifleet data here" : whyTooNew(format);
      if (objection) throw new InputError(objection);
      return format;
    });
    await use({ format, batches: batchesIn(connection, address) });
  });
}

/** In one transaction, so that a copy which fails leaves nothing behind. */
export function writeDatabase(address: Address, { format, batches }: Snapshot): Promise<void> {
  return connectedTo(address, async (connection) => {
    await explaining(address, async () => {
      await beginAlone(connection);
      await setUp(connection);
      if ((await installationOf(connection)).format > 0)
        throw new InputError("holds data already; name a new database");
      await migrate(connection, 0, format);
      await connection.perform(clearNewTables());
    });
    for await (const batch of batches) await explaining(address, () => connection.perform(restore(batch)));
    await explaining(address, async () => {
      await continueNumbering(connection);
      await connection.query("ANALYZE orders, trips, events");
      await connection.query("COMMIT");
    });
  });
}

async function* batchesIn(connection: Connection, address: Address): AsyncGenerator<Batch> {
  const query = <Row>(sql: string, values?: unknown[]) => explaining(address, () => connection.query<Row>(sql, values));
  const tables = await query<{ table: string; quoted: string }>(
    `SELECT tablename AS table, quote_ident(tablename) AS quoted FROM pg_tables
    WHERE schemaname = $1 AND tablename <> ALL ($2)`,
    [SCHEMA, SERVER_TABLES],
  );
  for (const { table, quoted } of tables) {
    await query(`DECLARE copied NO SCROLL CURSOR FOR SELECT * FROM ${quoted}`);
    const next = () => query<object>(`FETCH ${ROWS_A_BATCH} FROM copied`);
    for (let rows = await next(); rows.length > 0; rows = await next()) yield { table, rows };
    await query("CLOSE copied");
  }
}

/** The copied rows brought their own numbers, which the tables' counters know nothing of. */
async function continueNumbering(connection: Connection): Promise<void> {
  const counters = await connection.query<{ sql: string }>(
    `SELECT format('SELECT setval(pg_get_serial_sequence(%L, %L), max(%I)) FROM %I',
      table_name, column_name, column_name, table_name) AS sql
    FROM information_schema.columns WHERE table_schema = $1 AND is_identity = 'YES'`,
    [SCHEMA],
  );
  for (const { sql } of counters) await connection.query(sql);
}

async function connectedTo(address: Address, use: (connection: Connection) => Promise<void>): Promise<void> {
  const connection = await explaining(address, () => Connection.open(address, 0));
  try {
    await use(connection);
  } finally {
    connection.close();
  }
}

/** Only around this database's own part of a copy, so that the other side's errors keep their own place. */
function explaining<Result>(address: Address, work: () => Promise<Result>): Promise<Result> {
  return work().catch((error) => Promise.reject(explained(address, error)));
}

import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import { csvLines } from "../../adapters/files/tables/csv-writer.ts";
import type { Page, PageRequest } from "../../storage/history.ts";

interface Table<Column extends string> {
  readonly file: string;
  readonly columns: readonly Column[];
  read(request: PageRequest): Promise<Page<Partial<Record<Column, string | number>>>>;
}

export function sendCsv<Column extends string>(reply: FastifyReply, table: Table<Column>): FastifyReply {
  return reply
    .type("text/csv; charset=utf-8")
    .header("content-disposition", `attachment; filename="${table.file}"`)
    .send(Readable.from(linesOf(table), { objectMode: false }));
}

/** A page at a time, so that a long history neither fills the memory nor holds up dispatching. */
async function* linesOf<Column extends string>({ columns, read }: Table<Column>): AsyncGenerator<string> {
  yield csvLines([columns]);
  for (let cursor: number | undefined = 0; cursor !== undefined; await setImmediate()) {
    const { entries, next } = await read({ limit: 500, cursor });
    if (entries.length > 0) yield csvLines(entries.map((row) => columns.map((column) => row[column])));
    cursor = next;
  }
}

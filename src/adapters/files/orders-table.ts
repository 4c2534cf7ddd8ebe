import { loadingPlacesOf, unloadingPlacesOf } from "../../model/layout/places.ts";
import type { Plant } from "../../model/plant.ts";
import { item } from "../../support/item.ts";
import { loadsIn, onlyRobotsIn, predecessorsIn } from "./order-names.ts";
import type { ReadOptions } from "./read-options.ts";
import type { Source } from "./source.ts";
import { idsIn } from "./tables/id-column.ts";
import { numbersIn } from "./tables/number-column.ts";
import { readTable, type Table } from "./tables/table.ts";
import { RENAMING_ADVICE } from "./tables/tentative-column.ts";
import { tentativeTimesIn } from "./tables/tentative-times.ts";
import { secondsIn } from "./tables/time-columns.ts";

const COLUMNS = {
  required: ["at", "station"],
  optional: ["id", "from", "priority"],
  tentative: ["load", "onlyRobot", "notBefore", "due", "after"],
} as const;

type Times = readonly (number | undefined)[];

/** The orders of a CSV file or a workbook, not yet checked. */
export async function readOrdersTable(path: string, plant: Plant, options: ReadOptions): Promise<Source> {
  const table = await readTable(path, COLUMNS, options);
  const at = item(secondsIn(table, ["at"], options), 0);
  const id = idsIn(table, "id");
  const anchor = { column: "at", times: at } as const;
  const optional = Object.entries<readonly unknown[]>({
    id,
    from: idsIn(table, "from", loadingPlacesOf(plant)),
    priority: numbersIn(table, "priority", options),
    load: loadsIn(table, plant),
    onlyRobot: onlyRobotsIn(table, plant),
    notBefore: tentativeTimesIn(table, "notBefore", anchor, options),
    due: unlessMostlyPast(table, tentativeTimesIn(table, "due", anchor, options), at),
    after: predecessorsIn(table, id),
  });
  const value = idsIn(table, "station", unloadingPlacesOf(plant)).map((station, row) => {
    const order: Record<string, unknown> = { at: at[row], station };
    for (const [key, cells] of optional) if (cells[row] !== undefined) order[key] = cells[row];
    return order;
  });
  return {
    value,
    faultAt([row, column], problem) {
      const isTentative = COLUMNS.tentative.some((name) => name === column);
      return table.faultAt(Number(row), String(column), isTentative ? `${problem} ${RENAMING_ADVICE}` : problem);
    },
  };
}

/** Numbers that lie before their orders are flags, amounts or spans, and not times. */
function unlessMostlyPast(table: Pick<Table<"due">, "ignore">, due: Times, at: Times): Times {
  const past = due.flatMap((time, row) => (time !== undefined && time < (at[row] ?? 0) ? [row] : []));
  if (2 * past.length <= due.filter((time) => time !== undefined).length) return due;
  table.ignore("due", item(past, 0), "most of its times lie before their orders are placed");
  return [];
}

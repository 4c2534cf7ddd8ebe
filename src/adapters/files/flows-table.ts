import { loadingPlacesOf, unloadingPlacesOf } from "../../model/layout/places.ts";
import type { Plant } from "../../model/plant.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import { hourColumnsOf, hourIn, ratesByHourColumn, ratesInHourColumns } from "./flow-hours.ts";
import { flowsOfMatrix, headsMatrix, isTotal } from "./flows-matrix.ts";
import { loadsIn } from "./order-names.ts";
import type { ReadOptions } from "./read-options.ts";
import { faultIn, type Source } from "./source.ts";
import type { Grid } from "./tables/grid.ts";
import { type Columns, namesAll } from "./tables/header.ts";
import { idsIn } from "./tables/id-column.ts";
import { numbersIn } from "./tables/number-column.ts";
import { readGrid, type Table, tableOf } from "./tables/table.ts";

type Column = "from" | "station" | "perHour" | "hour" | "priority" | "load" | "dueIn";

const COUNTED = ["orders", "trips", "moves", "loads", "pallets", "transports", "jobs", "rate", "flow"];
const SYNONYMS = {
  from: ["origin", "source", "fromStation", "pickup"],
  station: ["to", "destination", "toStation", "dropoff"],
  perHour: ["rate", ...COUNTED.flatMap((what) => ["perHour", "anHour", "hour", "hr", "h"].map((unit) => what + unit))],
};

/** The flows of a CSV file or a workbook, not yet checked. It has a row for each flow, or is a matrix. */
export async function readFlowsTable(path: string, plant: Plant, options: ReadOptions): Promise<Source> {
  // With several places that load, a `from` under a title that we do not know must not go unread.
  const needsFrom = loadingPlacesOf(plant).length > 1;
  const isMatrix = (titles: readonly string[]) =>
    headsMatrix(titles, plant) && !namesAll({ titles }, ["from", "station"], SYNONYMS);
  const columns: Columns<Column> = {
    required: needsFrom ? ["from", "station"] : ["station"],
    optional: [...(needsFrom ? [] : (["from"] as const)), "perHour", "hour", "priority"],
    tentative: ["load", "dueIn"],
    synonyms: SYNONYMS,
    otherHeader: { description: "or the stations of a from-to matrix", fits: isMatrix },
  };
  const grid = await readGrid(path, columns, options);
  if (isMatrix(grid.titles)) return flowsOfMatrix(grid, plant, options);
  const rows = grid.rows.map((row) =>
    isTotal(
      row.find((cell) => cell !== undefined),
      plant,
    )
      ? []
      : row,
  );
  return flowsOfList({ ...grid, rows }, columns, plant, options);
}

function flowsOfList(grid: Grid, columns: Columns<Column>, plant: Plant, options: ReadOptions): Source {
  // "Hour 1" is no slip for "hour".
  const titles = grid.titles.map((title) => (hourIn(title) === undefined ? title : ""));
  const table = tableOf({ ...grid, titles }, columns, options);
  const hours = table.titleOf("perHour") === "" ? hourColumnsOf(grid) : undefined;
  if (hours?.size === 0) throw faultIn(grid.placeOf(-1), 'the header has no column "perHour", and none for each hour');
  const keys = Object.entries<readonly unknown[]>({
    from: originsIn(table, plant),
    station: idsIn(table, "station", unloadingPlacesOf(plant)),
    perHour: hours ? ratesInHourColumns(grid, hours, options) : ratesByHourColumn(table, options),
    priority: numbersIn(table, "priority", options),
    load: loadsIn(table, plant),
    dueIn: numbersIn(table, "dueIn", options),
  });
  const flows = table.cells("station").flatMap((_, row) => {
    const flow = Object.fromEntries(
      keys.flatMap(([key, cells]) => (cells[row] === undefined ? [] : [[key, cells[row]]])),
    );
    // A list of all pairs has rows for those that no robot could serve, such as from a station to itself.
    return [flow.perHour].flat().every((rate) => rate === 0) ? [] : [{ row, flow }];
  });
  return {
    value: flows.map(({ flow }) => flow),
    faultAt([index, key, hour], problem) {
      const title = hours && key === "perHour" ? [...hours.keys()][Number(hour)] : undefined;
      const column = title === undefined ? String(key) : `column ${quote(title)}`;
      return table.faultAt(item(flows, Number(index)).row, column, problem);
    },
  };
}

/** Merged cells leave all rows but the first empty, and the first loading station would be a wrong guess for those. */
function originsIn(table: Table<Column>, plant: Plant): (string | undefined)[] {
  const places = loadingPlacesOf(plant);
  const origins = idsIn(table, "from", places);
  if (places.length > 1 && origins.includes(undefined))
    throw table.faultAt(origins.indexOf(undefined), "from", "is missing");
  return origins;
}

import { loadingPlacesOf, unloadingPlacesOf } from "../../model/layout/places.ts";
import type { Plant } from "../../model/plant.ts";
import { item } from "../../support/item.ts";
import { quote } from "../../support/wording.ts";
import { type ReadOptions, warnOf } from "./read-options.ts";
import { faultIn, type Source } from "./source.ts";
import { unguard } from "./tables/formula-guard.ts";
import type { Cell, Grid } from "./tables/grid.ts";
import { idsIn, knownAs } from "./tables/id-column.ts";
import { countsIn, isNumber } from "./tables/number-column.ts";
import { tableAt } from "./tables/table.ts";

// A from-to table as a matrix: origins down, destinations across, and orders an hour in the cells.

const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt|σ|∑)(?: (?:in|out|from|to))?:?$/i;
const DESTINATIONS_DOWN = /^(?:to|destination)\b/i;

const namesOfPlaces = new WeakMap<Plant, ReadonlySet<string>>();

function isPlace(cell: Cell, plant: Plant): boolean {
  const names =
    namesOfPlaces.get(plant) ??
    new Set([...plant.loadingStations, ...plant.stations].map(({ id }) => id.trim().toLowerCase()));
  namesOfPlaces.set(plant, names);
  return cell !== undefined && names.has(unguard(String(cell)).toLowerCase());
}

/** The name of a row or a column that adds up the others. */
export function isTotal(cell: Cell, plant: Plant): boolean {
  return TOTAL.test(String(cell ?? "").trim()) && !isPlace(cell, plant);
}

/** Most titles are places, the corner aside. A row of a list, or of the matrix, has a place first and then numbers. */
export function headsMatrix([, ...titles]: readonly string[], plant: Plant): boolean {
  const filled = titles.filter((title) => title.trim() !== "" && !isTotal(title, plant));
  return 2 * filled.filter((title) => isPlace(title, plant)).length > filled.length;
}

export function flowsOfMatrix(given: Grid, plant: Plant, options: ReadOptions): Source {
  const titles = given.titles.map(unguard);
  const corner = Math.max(
    0,
    titles.findIndex((_, column) => given.rows.some((row) => isPlace(row[column], plant))),
  );
  if (DESTINATIONS_DOWN.test(item(titles, corner)))
    warnOf(options)(
      `${given.placeOf(-1)}: the corner says ${quote(titles[corner])}, but the rows are read as where orders come from`,
    );
  // The diagonal is often crossed out.
  const isCrossedOut = (row: readonly Cell[], position: number) =>
    position !== corner &&
    String(row[corner]).toLowerCase() === titles[position]?.toLowerCase() &&
    !isNumber(row[position]);
  const rows = given.rows.map((row) =>
    isTotal(row[corner], plant) ? [] : row.map((cell, position) => (isCrossedOut(row, position) ? undefined : cell)),
  );
  const grid = { ...given, rows };
  const stationOf = knownAs(unloadingPlacesOf(plant));
  const columns = titles.flatMap((title, position) => {
    // A column of rates under a name that the plant lacks is a slip, unless it only numbers the rows.
    const holdsRates = position > corner && !isTotal(title, plant) && rows.some((row) => isNumber(row[position]));
    if (position === corner || !(isPlace(title, plant) || holdsRates)) return [];
    if (title === "") throw faultIn(grid.placeOf(-1), `column ${position + 1} has entries, but no station above them`);
    return [{ name: `column ${quote(stationOf(title))}`, station: stationOf(title), position }];
  });
  const positions = new Map([["from", corner]]);
  for (const { name, position } of columns) {
    if (positions.has(name)) throw faultIn(grid.placeOf(-1), `the ${name} is repeated`);
    positions.set(name, position);
  }

  const table = tableAt(grid, positions, options);
  const rates = countsIn(
    table,
    columns.map(({ name }) => name),
    options,
  );
  const origins = idsIn(table, "from", loadingPlacesOf(plant));
  const cells = origins.flatMap((from, row) => {
    const filled = columns.flatMap(({ name, station }, column) => {
      const perHour = item(rates, column)[row];
      return perHour ? [{ row, name, flow: { from, station, perHour } }] : [];
    });
    if (filled.length > 0 && from === undefined) throw table.faultAt(row, "from", "is missing");
    if (filled.length > 0 && origins.indexOf(from) < row)
      throw table.faultAt(row, "from", `${quote(from)} has a row already`);
    return filled;
  });
  return {
    value: cells.map(({ flow }) => flow),
    faultAt([index, key], problem) {
      const { row, name } = item(cells, Number(index));
      return table.faultAt(row, key === "from" ? "from" : name, problem);
    },
  };
}

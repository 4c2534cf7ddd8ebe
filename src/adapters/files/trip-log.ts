import type { Plant } from "../../model/plant.ts";
import { modelOf } from "../../model/plant-model.ts";
import type { Roster } from "../../model/roster.ts";
import type { MeasuredTrip } from "../../model/trip.ts";
import { item } from "../../support/item.ts";
import { unknownName } from "../../support/wording.ts";
import type { ReadOptions } from "./read-options.ts";
import { idsIn } from "./tables/id-column.ts";
import { isNumber, numbersIn } from "./tables/number-column.ts";
import { readTable } from "./tables/table.ts";
import { tentativeSecondsIn, tentativeTimesIn } from "./tables/tentative-times.ts";
import { secondsIn } from "./tables/time-columns.ts";

const COLUMNS = {
  required: ["robot", "station", "loadStart", "delivered", "returned"],
  optional: ["order", "from", "at", "loaded", "arrived", "disturbed", "loadingDate", "nominalOut", "nominalBack"],
  tentative: ["approach", "nominalApproach", "due", "unloadStart"],
} as const;
/** With no drive home, `returned` would only repeat `delivered`. */
const ONE_WAY_COLUMNS = {
  ...COLUMNS,
  required: COLUMNS.required.filter((column) => column !== "returned"),
  optional: [...COLUMNS.optional, "returned"],
} as const;
/** In the sequence in which they happen. */
const TIMES = ["loadStart", "loaded", "arrived", "delivered", "returned"] as const;

export interface LoggedTrip extends MeasuredTrip {
  /** When loading began, as the log spells it, if it gives a date or a time of day. */
  readonly loadingDate: string | undefined;
}

/** Reads what `/trips.csv` writes, or any table with its five columns that matter. */
export async function readTripLog(
  path: string,
  plant: Plant,
  options: ReadOptions & { readonly skipUnknown?: boolean | undefined } = {},
): Promise<LoggedTrip[]> {
  const model = modelOf(plant);
  const table = await readTable(path, model.returnsHome ? COLUMNS : ONE_WAY_COLUMNS, options);
  const times = secondsIn(table, [...TIMES, "at"], options);
  const namesIn = (column: "robot" | "station" | "from", roster: Roster, standard?: string) =>
    idsIn(
      table,
      column,
      roster.ids.map((id) => ({ id })),
    ).map((name = standard, row) => {
      const why = column === "from" ? ", and the plant has several places that load" : "";
      if (name === undefined) throw table.faultAt(row, column, `is missing${why}`);
      if (roster.has(name) || options.skipUnknown) return name;
      const problem = unknownName(column === "from" ? "loading station" : column, name, roster.ids);
      throw table.faultAt(row, column, `${problem} (if it has left the plant, pass --skip-unknown)`);
    });
  const [robots, stations] = [namesIn("robot", model.robots), namesIn("station", model.stations)];
  const { loadingStations } = model;
  const froms = namesIn(
    "from",
    loadingStations,
    loadingStations.ids.length === 1 ? loadingStations.idAt(0) : undefined,
  );
  const [nominalOut, nominalBack] = (["nominalOut", "nominalBack"] as const).map((column) =>
    numbersIn(table, column, options, [...TIMES, column]),
  );
  const [approach, nominalApproach] = (["approach", "nominalApproach"] as const).map((column) =>
    tentativeSecondsIn(table, column, options, [...TIMES, column]),
  );
  const [due, unloadStart] = (["due", "unloadStart"] as const).map((column) =>
    tentativeTimesIn(table, column, { column: "loadStart", times: item(times, 0) }, options),
  );
  // Spreadsheets translate the word.
  const disturbed = table
    .cells("disturbed")
    .map((cell) => /^(true|1|yes|wahr|vrai|verdadero|vero|prawda|waar)$/i.test(String(cell)));

  return idsIn(table, "order").map((order = "", row) => {
    const [start, loaded, arrived, delivered, returned, at] = times.map((column) => column[row]);
    const given = (column: string, time: number | undefined) => {
      if (time === undefined) throw table.faultAt(row, column, "is missing");
      return time;
    };
    checkSequence([start, loaded, arrived, delivered, returned], (column, problem) =>
      table.faultAt(row, column, problem),
    );
    const loadStart = given("loadStart", start);
    const date = [table.cells("loadingDate")[row], table.cells("loadStart")[row]].find(
      (cell) => cell && !isNumber(cell),
    );
    return {
      order,
      robot: item(robots, row),
      from: item(froms, row),
      station: item(stations, row),
      at: at ?? loadStart,
      loadStart,
      loaded,
      arrived,
      delivered: given("delivered", delivered),
      returned: given("returned", model.returnsHome ? returned : (returned ?? delivered)),
      unloadStart: unloadStart?.[row],
      disturbed: table.titleOf("disturbed") ? disturbed[row] : undefined,
      nominalOut: nominalOut?.[row],
      nominalBack: nominalBack?.[row],
      approach: approach?.[row],
      nominalApproach: nominalApproach?.[row],
      due: due?.[row],
      loadingDate: date === undefined ? undefined : String(date),
    };
  });
}

function checkSequence(
  times: readonly (number | undefined)[],
  fault: (column: string, problem: string) => Error,
): void {
  let latest = { time: -Infinity, column: "" };
  for (const [index, column] of TIMES.entries()) {
    const time = times[index];
    if (time === undefined) continue;
    if (time < latest.time) throw fault(column, `is before ${latest.column}; if the trip ran past midnight, add dates`);
    latest = { time, column };
  }
}

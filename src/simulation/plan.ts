import { type Cost, type CostName, costs } from "../model/cost.ts";
import { cycleTime } from "../model/cycle-time.ts";
import { type Order, taskOf } from "../model/order.ts";
import { orderBeyondPaper, plantBeyondPaper } from "../model/paper-trips.ts";
import { modelOf, type PlantModel } from "../model/plant-model.ts";
import { emptyPlantState, schedule } from "../model/step.ts";
import type { Trip } from "../model/trip.ts";
import type { Search, SearchResult } from "../search/search.ts";
import { DEFAULT_SEARCH, type SearchName, searches } from "../search/searches.ts";
import { InputError, type InputPath } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { named } from "../support/named.ts";
import { ordersOf, parseScenario, type ScenarioInput, seedOf } from "./scenario.ts";

export interface PlanOptions {
  readonly search?: SearchName | Search | undefined;
  readonly cost?: CostName | Cost | undefined;
  /** The most nodes to visit; each search has a default. */
  readonly budget?: number | undefined;
  /** Fixes generated orders, and the chance in a search that uses any. */
  readonly seed?: number | undefined;
}

export interface Plan extends Omit<SearchResult, "robots"> {
  /**
   * The seconds that each round of this assignment would take if it were repeated with orders always waiting. Absent
   * when it uses more than 1,000 robots and stations, since the work grows with the cube of their number.
   */
  readonly cycleTime: number | undefined;
  readonly trips: readonly Trip[];
}

const MOST_PARTS = 1000;

/**
 * The best robot for each order, with the orders in their given sequence, by the paper's equations on nominal times
 * from an empty plant. The scenario's faults and noise play no part.
 */
export function plan(scenarioInput: ScenarioInput, options: PlanOptions = {}): Plan {
  const { search = DEFAULT_SEARCH, cost = "j2", budget } = options;
  const scenario = parseScenario(scenarioInput);
  const model = modelOf(scenario.plant);
  const seed = seedOf(options);
  const orders = ordersOf(model, scenario, seed);
  checkIsPaperCase(model, orders);
  const timing = model.nominal;
  const start = emptyPlantState(timing);
  const tasks = orders.map((order) => taskOf(model, order));

  const run: Search = typeof search === "string" ? named("search", searches, search) : search;
  const problem = { timing, start, tasks, cost: typeof cost === "string" ? named("cost", costs, cost) : cost };
  const { robots, ...result } = run(problem, { budget, seed });
  const trips = schedule(timing, start, tasks, robots).map((times, index) => {
    const { id, from, station, at } = item(orders, index);
    return { order: id, robot: model.robots.idAt(item(robots, index)), from, station, at, ...times };
  });
  const partsInUse = new Set(robots).size + new Set(tasks.map(({ station }) => station)).size;
  return { ...result, cycleTime: partsInUse > MOST_PARTS ? undefined : cycleTime(timing, tasks, robots), trips };
}

/** The equations give loading and unloading a bay each, so they would let two robots use one place at once. */
function checkIsPaperCase(model: PlantModel, orders: readonly Order[]): void {
  const refuse = (what: string, path: InputPath) => {
    throw new InputError(`plan keeps to the paper's model, which has no ${what}; use simulate`, path);
  };
  const beyond = plantBeyondPaper(model);
  if (beyond) refuse(beyond, ["plant"]);
  const starts = new Set(orders.map(({ from }) => from));
  for (const [index, order] of orders.entries()) {
    const key = orderBeyondPaper(order);
    if (key) refuse(`\`${key}\``, ["orders", index, key]);
    if (starts.has(order.station))
      refuse(`place that both loads and unloads, as ${order.station} does`, ["orders", index, "station"]);
  }
}

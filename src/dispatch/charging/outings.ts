import { chancesOfPicks } from "../../estimation/demand.ts";
import { item } from "../../support/item.ts";
import type { Budget, Moment } from "./budget.ts";
import { chargingOf } from "./state.ts";

/** In a hall with very many loading stations, an even sample of them stands for the rest. */
const MOST_PICKS = 30;

/** What it costs to go and charge, going by where orders have lately started. */
export class Outings {
  readonly #moment: Moment;
  #picks: readonly { readonly node: number; readonly chance: number }[] | undefined;
  readonly #metres = new Map<string, number>();

  constructor(moment: Moment) {
    this.#moment = moment;
  }

  /** The seconds from a node to the next pick, on average. */
  secondsToWork({ index, speed }: Budget, node: number): number {
    const key = `${index} ${node}`;
    const metres = this.#metres.get(key) ?? this.#meanMetres(index, node);
    this.#metres.set(key, metres);
    return metres / speed;
  }

  /** The seconds that one visit to a charger loses: driving there and back to work, and charging for that drive. */
  overhead(budget: Budget, charger: number): number {
    const { model } = this.#moment;
    const { home, rates, speed } = budget;
    const node = item(chargingOf(model).nodes, charger);
    if (node === home && model.returnsHome) return 0;
    const drain = rates.perMetre * speed + rates.perSecond;
    return 2 * this.secondsToWork(budget, node) * (1 + drain / rates.gainPerSecond);
  }

  #meanMetres(robot: number, start: number): number {
    const ways = item(this.#moment.model.ways, robot);
    let [metres, weight] = [0, 0];
    for (const { node, chance } of this.#likelyPicks()) {
      const way = item(ways.to(node), start);
      if (way < Infinity) [metres, weight] = [metres + chance * way, weight + chance];
    }
    return weight > 0 ? metres / weight : 0;
  }

  #likelyPicks() {
    const { model, state } = this.#moment;
    const { loading } = model.nodes;
    if (this.#picks) return this.#picks;
    const chances = chancesOfPicks(state.estimates.demand, loading.length);
    const stride = Math.ceil(loading.length / MOST_PICKS);
    this.#picks = loading
      .map((node, place) => ({ node, chance: item(chances, place) }))
      .filter((_, place) => place % stride === 0);
    return this.#picks;
  }
}

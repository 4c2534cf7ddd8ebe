import { modelOf } from "../../model/plant-model.ts";
import type { SizingDesign } from "../../sizing/design.ts";
import type { Search } from "../../sizing/results.ts";
import { chargersTable, findingsOf, headlineOf, sizeInFocus, sizesTable, waitsTable } from "../../sizing/words.ts";
import type { Table } from "../../study/tables.ts";
import { item } from "../../support/item.ts";
import { counted } from "../../support/wording.ts";
import { deliveryCurve } from "./delivery-curve.ts";
import { type Content, element } from "./markup.ts";
import { figure, page, table } from "./page.ts";
import { timeBars } from "./time-bars.ts";
import { waitingMap } from "./waiting-map.ts";

export function sizingReport(design: SizingDesign, searches: readonly Search[]): string {
  const sections = searches.map((search) => [
    searches.length > 1 && element("h2", {}, `With ${counted(search.chargers, "charger")}`),
    figuresOf(design, search),
  ]);
  return page(headlineOf(design), filled(chargersTable(design, searches)), sections);
}

function filled(rows: Table): Content {
  return rows.rows.length > 0 && table(rows);
}

function figuresOf(design: SizingDesign, search: Search): Content {
  const { scenario, varied, target } = design;
  const [answer, ...more] = findingsOf(design, search);
  const focus = sizeInFocus(search);
  return [
    element("p", {}, element("strong", {}, answer)),
    more.map((sentence) => element("p", {}, sentence)),
    figure(
      deliveryCurve(search, target),
      "Time to delivery against fleet size",
      "Every size gets the same orders in its first run, the same in its second, and so on.",
      search.sizes.some(({ overloaded }) => overloaded) &&
        "An overloaded fleet falls ever further behind, so it is not plotted.",
    ),
    table(sizesTable(design, search)),
    figure(
      timeBars(search.sizes),
      "Where the robots' time goes",
      varied.length < scenario.plant.robots.length && `Only the robots like ${item(varied, 0).id} are counted.`,
      "Driving empty includes the ways to park and to charge.",
      scenario.plant.robots.some(({ battery }) => battery) && "Charging includes waiting for a charger.",
    ),
    figure(
      waitingMap(modelOf(scenario.plant), focus, search.chargers),
      `Where ${counted(focus.robots, "robot")} ${focus.robots === 1 ? "waits" : "wait"}`,
      "A wait counts for the lane, station or charger at the head of the queue, wherever the robot itself stands.",
      scenario.plant.traffic
        ? "The worst zone, or the ends of the worst lane, are named in bold, if robots wait for any."
        : "This plant has no traffic control, so no robot waits for a lane.",
    ),
    filled(waitsTable(design, search)),
  ];
}

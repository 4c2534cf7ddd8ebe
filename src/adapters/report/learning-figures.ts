import { gridOfDelays, gridOfFactors } from "../../estimation/delay-grid.ts";
import { causeInWords, type Finding } from "../../estimation/diagnosis/finding.ts";
import { expectedFactor, type Factor } from "../../estimation/factor.ts";
import { typicalTripOf } from "../../estimation/speeds.ts";
import { pairKey } from "../../model/pair-key.ts";
import { modelOf, type PlantModel } from "../../model/plant-model.ts";
import { basisInWords, basisOf } from "../../policies/basis.ts";
import type { Trace } from "../../study/trace.ts";
import { item } from "../../support/item.ts";
import { delayHistory, MOST_PANELS } from "./delay-history.ts";
import { periodOf } from "./excerpt.ts";
import { factorHistory, LEAST_REACH, MOST_LINES } from "./factor-history.ts";
import { heatMap } from "./heat-map.ts";
import { countOf } from "./lettering.ts";
import { type Content, element } from "./markup.ts";
import { idsOf, mostChanged, mostDelayed } from "./most-delayed.ts";
import { figure } from "./page.ts";

const MOST_CELLS = { robots: 40, stations: 50 };

/** What was learned in a run, in the form that belongs to its policy, and the diagnosis. */
export function learningFigures(trace: Trace, label: string): Content {
  const model = modelOf(trace.scenario.plant);
  return [
    element("h3", {}, `What was learned under ${label}`),
    element("p", {}, basisInWords(trace.policy)),
    basisOf(trace.policy).shown === "delays" ? delayFigures(trace, label) : factorFigures(model, trace, label),
    diagnosis(trace.findings),
  ];
}

/** Figures 11 and 12. */
function delayFigures(trace: Trace, label: string): Content {
  const latest = new Map(trace.delayUpdates.map((update) => [pairKey(update), update.seconds]));
  const grid = gridOfDelays(frameOf(trace, mostDelayed), (pair) => latest.get(pairKey(pair)));
  return [
    figure(
      delayHistory(trace),
      `Delay estimates under ${label} (the paper's Figure 11)`,
      "The seconds by which each leg of a route is thought to run late. An estimate changes when its robot is back.",
      "A line begins with its first measurement.",
      cutNote(trace, "robots", MOST_PANELS),
    ),
    figure(
      heatMap(grid, { description: "The heat map of the delays F", quantity: "Delay τf (s)", leastReach: 1 }),
      "The delays F at the end of that run (the paper's Figure 12)",
      "A dark row points to a slow robot, and a dark column to an obstacle on the way to a station.",
      "F counts waiting as delay, and each cell moves only a part of the way with each of its own trips.",
      "Where it differs from the diagnosis, go by the diagnosis.",
      cutNote(trace, "robots", MOST_CELLS.robots),
      cutNote(trace, "stations", MOST_CELLS.stations),
    ),
  ];
}

function factorFigures(model: PlantModel, trace: Trace, label: string): Content {
  const { robots, routes } = trace.estimates.speeds;
  const [, end] = periodOf(trace, { start: 0, end: trace.trips.length });
  const readingOf = (factor: Factor) => {
    const asOf = (time: number) => expectedFactor(factor, time, typicalTripOf(model));
    return factor.legs > 0 ? { measured: asOf(factor.seenAt), expected: asOf(end) } : undefined;
  };
  const measured = new Set(trace.delayUpdates.map(pairKey));
  const grid = gridOfFactors(frameOf(trace, mostChanged), {
    ofRobot: (id) => readingOf(item(robots, model.robots.indexOf(id))),
    ofRoute: (id) => readingOf(item(routes, model.stations.indexOf(id))),
    wasMeasured: (pair) => measured.has(pairKey(pair)),
  });
  const scale = { quantity: "Extra driving time (%)", leastReach: LEAST_REACH };
  return [
    figure(
      factorHistory(trace, "robot"),
      `Robot factors under ${label}`,
      "How much longer than in the plant file each robot drives: +100% is half its speed.",
      "A line begins with its first measurement.",
      cutNote(trace, "robots", MOST_LINES),
    ),
    figure(
      factorHistory(trace, "station"),
      `Route factors under ${label}`,
      "How much longer the route to each station takes, whichever robot drives it.",
      cutNote(trace, "stations", MOST_LINES),
    ),
    figure(
      heatMap(grid, { description: "The heat map of the learned factors", ...scale }),
      "The factors at the end of that run",
      "The first column holds each robot's factor, the first row each route's, and the other cells their product.",
      "Each is as last measured. Belief in it fades until it is measured again, and its tooltip says how far.",
      cutNote(trace, "robots", MOST_CELLS.robots),
      cutNote(trace, "stations", MOST_CELLS.stations),
    ),
  ];
}

function frameOf(trace: Trace, choose: typeof mostDelayed) {
  const robots = choose(trace, "robot", MOST_CELLS.robots);
  return { robots, stations: choose(trace, "station", MOST_CELLS.stations), findings: trace.findings };
}

function cutNote({ scenario }: Trace, kind: "robots" | "stations", shown: number): string | false {
  const all = idsOf(scenario, kind === "robots" ? "robot" : "station").length;
  return shown < all && `Of ${countOf(all)} ${kind}, the ${shown} most delayed are shown.`;
}

function diagnosis(findings: readonly Finding[]): Content {
  const entries = findings.map((finding) =>
    element(
      "li",
      {},
      element("strong", {}, `${finding.text}. `),
      `${causeInWords(finding)}. ${finding.advice} ${finding.evidence}`,
    ),
  );
  return element(
    "section",
    { "aria-label": "Diagnosis" },
    element("h4", {}, "Diagnosis at the end of that run"),
    entries.length > 0 ? element("ul", {}, entries) : element("p", {}, "Nothing is known to be slow."),
  );
}

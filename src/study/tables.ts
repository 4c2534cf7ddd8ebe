import { expectedOrders } from "../simulation/flows.ts";
import type { Scenario } from "../simulation/scenario.ts";
import { item } from "../support/item.ts";
import type { Design } from "./design.ts";
import { isPaperPolicy } from "./paper-scenarios.ts";
import type { StudyCell, StudyPair, StudyResult } from "./results.ts";

/** Ready to be set as text or as HTML. */
export interface Table {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
  readonly notes: readonly string[];
}

const NONE = "-";
const INTERVAL_NOTE = "Where the interval holds 0, these runs do not tell the two apart.";

function tenths(value: number | null | undefined): string {
  return value?.toFixed(1) ?? NONE;
}

function hundredths(value: number | null | undefined): string {
  return value?.toFixed(2) ?? NONE;
}

function signed(value: number): string {
  return `${value > 0 ? "+" : ""}${tenths(value)}`;
}

function rangeOf(interval: StudyCell["interval"]): string {
  return interval?.map(tenths).join(" to ") ?? NONE;
}

/** In the paper's study, a star marks the policies that run without the foresight that the paper's own have. */
export function labelOf({ isPaper }: Design, policy: string): string {
  return isPaper && !isPaperPolicy(policy) ? `${policy}*` : policy;
}

export const STAR_NOTE = "* Not in the paper, and run without foresight: it sees an order only once that is placed.";

export function headlineOf({ isPaper, entries, seeds, seed, settings }: Design): string {
  const { scenarioName, scenario } = item(entries, 0);
  const subject = isPaper ? "The paper's study" : `${scenarioName}${scenario.foresight ? ", with foresight" : ""}`;
  const runs = `${seeds.length.toLocaleString("en")} paired ${seeds.length === 1 ? "run" : "runs"}`;
  const charging = settings.charging === "planned" ? "" : `, charging by ${settings.charging}`;
  const cost = settings.cost === "j2" ? "" : `, cost ${settings.cost}`;
  return `${subject}: ${runs}, seed ${seed}, horizon ${settings.horizon}, alpha ${settings.alpha}${cost}${charging}`;
}

export function tablesOf(design: Design, result: StudyResult): Table[] {
  const { cells, pairwise } = result;
  const inHalf = (half: string) => pairwise.filter(({ scenario }) => scenario.startsWith(half));
  const tables = design.isPaper
    ? [
        paperCosts(design, cells),
        paperPairs(design, "Table 13. Head to head without faults", inHalf("healthy")),
        paperPairs(design, "Table 14. Head to head with faults", inHalf("faults")),
        paperDifferences(design, result),
      ]
    : [costs(cells), deliveries(cells), lateness(design, cells), differences(result)];
  return tables.filter(({ rows }) => rows.length > 0);
}

function paperCosts(design: Design, cells: readonly StudyCell[]): Table {
  const hasOthers = cells.some(({ policy }) => !isPaperPolicy(policy));
  return {
    title: "Table 12. Cost √J2 (s), and runs won",
    header: [
      "Scenario",
      "Policy",
      "Mean",
      "95% interval",
      "Paper",
      "Off by %",
      "SD",
      "Paper",
      "Won %",
      "Paper",
      "Of all %",
    ],
    rows: cells.map(({ scenario, policy, mean, interval, sd, won, wonOfAll, published }, index) => [
      cells[index - 1]?.scenario === scenario ? "" : scenario,
      labelOf(design, policy),
      hundredths(mean),
      rangeOf(interval),
      hundredths(published?.mean),
      published ? signed(100 * (mean / published.mean - 1)) : NONE,
      ...[sd, published?.sd].map(hundredths),
      ...[published && won, published?.won, wonOfAll].map(tenths),
    ]),
    notes: [
      "Won: the lowest cost among the paper's policies. Of all: among every policy here. Ties are shared.",
      "Without faults the two trees decide alike: as in the paper they count as one, and each shows their wins.",
      ...(hasOthers ? [STAR_NOTE] : []),
    ],
  };
}

function paperPairs(design: Design, title: string, pairs: readonly StudyPair[]): Table {
  const policies = [...new Set(pairs.map(({ policy }) => policy))];
  const labels = policies.map((policy) => labelOf(design, policy));
  const rowOf = (scenario: string, policy: string) =>
    policies.map((against) => {
      const pair = pairs.find(
        (some) => some.scenario === scenario && some.policy === policy && some.against === against,
      );
      return pair?.published ? `${tenths(pair.won)} (${tenths(pair.published.won)})` : tenths(pair?.won);
    });
  return {
    title,
    header: ["Scenario", "Policy", ...labels],
    rows: [...new Set(pairs.map(({ scenario }) => scenario))].flatMap((scenario) =>
      policies.map((policy, index) => [index === 0 ? scenario : "", item(labels, index), ...rowOf(scenario, policy)]),
    ),
    notes: ["The percentage of runs in which the row cost strictly less than the column; the paper's in brackets."],
  };
}

/** All pairs of all scenarios would fill pages, so each policy is set against the one ranked next. */
function paperDifferences(design: Design, { cells, pairwise }: StudyResult): Table {
  const rowsOf = (scenario: string) => {
    const ranking = cells
      .filter((cell) => cell.scenario === scenario)
      .sort((first, second) => first.mean - second.mean);
    return ranking
      .flatMap(({ policy }, rank) =>
        pairwise.filter(
          (pair) => pair.scenario === scenario && pair.policy === policy && pair.against === ranking[rank + 1]?.policy,
        ),
      )
      .map(({ policy, against, difference, interval }, rank) => [
        rank === 0 ? scenario : "",
        labelOf(design, policy),
        labelOf(design, against),
        signed(difference),
        interval?.map(signed).join(" to ") ?? NONE,
      ]);
  };
  return {
    title: "Paired differences in √J2 (s), each policy against the next cheapest",
    header: ["Scenario", "Policy", "Against", "Difference", "95% interval"],
    rows: [...new Set(cells.map(({ scenario }) => scenario))].flatMap(rowsOf),
    notes: [INTERVAL_NOTE],
  };
}

function costs(cells: readonly StudyCell[]): Table {
  return {
    title: "Cost √J2 (s)",
    header: ["Policy", "Mean", "95% interval", "SD", "Won %", "Seed of its worst run"],
    rows: cells.map(({ policy, mean, interval, sd, won, worstSeed }) => [
      policy,
      tenths(mean),
      rangeOf(interval),
      ...[sd, won].map(tenths),
      `${worstSeed}`,
    ]),
    notes: ["Won: the runs in which the policy cost least. Ties are shared."],
  };
}

function deliveries(cells: readonly StudyCell[]): Table {
  return {
    title: "Time to delivery (s), over all orders of all runs",
    header: ["Policy", "Mean", "SD", "95th percentile", "Worst", "Robots busy %"],
    rows: cells.map(({ policy, timeToDelivery: { mean, sd, p95, worst }, utilisation }) => [
      policy,
      ...[mean, sd, p95, worst, 100 * utilisation].map(tenths),
    ]),
    notes: [],
  };
}

function lateness({ entries }: Design, cells: readonly StudyCell[]): Table {
  const { orders } = item(entries, 0).scenario;
  const promised = countWithDueTimes(orders);
  return {
    title: `Late orders in a run, of ${Array.isArray(orders) ? "" : "about "}${Math.round(promised).toLocaleString("en")} with a due time`,
    header: ["Policy", "Mean", "%"],
    rows: promised > 0 ? cells.map(({ policy, late }) => [policy, ...[late, (100 * late) / promised].map(tenths)]) : [],
    notes: [],
  };
}

function countWithDueTimes(orders: Scenario["orders"]): number {
  if (Array.isArray(orders)) return orders.filter(({ due }) => due !== undefined).length;
  if (orders.generate !== "flows") return 0;
  return expectedOrders({ ...orders, flows: orders.flows.filter(({ dueIn }) => dueIn !== undefined) });
}

function differences({ cells, pairwise }: StudyResult): Table {
  const ranking = cells.toSorted((first, second) => first.mean - second.mean).map(({ policy }) => policy);
  const rank = (policy: string) => ranking.indexOf(policy);
  return {
    title: "Paired differences in √J2 (s), the cheaper policy first",
    header: ["Policy", "Against", "Difference", "95% interval", "Won %", "Tied %", "Lost %"],
    rows: pairwise
      .filter(({ policy, against }) => rank(policy) < rank(against))
      .sort((first, second) => rank(first.policy) - rank(second.policy) || rank(first.against) - rank(second.against))
      .map(({ policy, against, difference, interval, won, tied }) => [
        policy,
        against,
        signed(difference),
        interval?.map(signed).join(" to ") ?? NONE,
        ...[won, tied, Math.max(0, 100 - won - tied)].map(tenths),
      ]),
    notes: [INTERVAL_NOTE],
  };
}

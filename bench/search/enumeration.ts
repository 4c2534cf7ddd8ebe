import { textTable } from "../../src/cli/text-table.ts";
import { exact } from "../../src/search/exact.ts";
import { exhaustive } from "../../src/search/exhaustive.ts";
import { instances, LOADS } from "./instances.ts";
import { checkSameOptimum, cpuMs, figure, meanMs, median } from "./measure.ts";

const SEEDS = 50;
/** Enumeration visits the same nodes whatever the orders are, and takes a second for each instance. */
const SEEDS_ENUMERATED = 3;
const ROUND_MS = 150;

export function benchAgainstEnumeration(): void {
  const rows = LOADS.map((load) => {
    const [short, long, twelve] = [
      instances(SEEDS, { orders: 17, load }),
      instances(SEEDS, { orders: 100, load }),
      instances(10, { orders: 12, load }),
    ];
    meanMs(exhaustive, twelve, ROUND_MS);
    meanMs(exact, [...short, ...long], 4 * ROUND_MS);
    // The two sides take turns, so that a busy spell of the machine slows both.
    const rounds = short.slice(0, SEEDS_ENUMERATED).map((problem) => {
      const start = cpuMs();
      const { cost, nodes } = exhaustive(problem);
      const enumerated17 = cpuMs() - start;
      checkSameOptimum(cost, exact(problem).cost);
      return {
        nsPerNode: (1e6 * enumerated17) / nodes,
        enumerated17,
        exact17: meanMs(exact, short, ROUND_MS),
        enumerated12: meanMs(exhaustive, twelve, ROUND_MS),
        exact100: meanMs(exact, long, ROUND_MS),
      };
    });
    const typical = (key: keyof (typeof rounds)[number]) => median(rounds.map((round) => round[key]));
    return [
      String(load),
      ...[
        typical("nsPerNode"),
        typical("enumerated17"),
        typical("exact17"),
        typical("enumerated17") / typical("exact17"),
        typical("enumerated12"),
        typical("exact100"),
        typical("exact100") / typical("enumerated12"),
      ].map(figure),
    ];
  });
  console.log(
    `exact against enumeration: 3 robots, J2, CPU ms, mean of ${SEEDS} seeds, median of ${SEEDS_ENUMERATED} rounds`,
  );
  console.log(
    textTable(["ΔT", "Enum. ns/node", "Enum. 17", "exact 17", "Times faster", "Enum. 12", "exact 100", "Share"], rows),
  );
}

import { Piscina } from "piscina";
import { textTable } from "../../src/cli/text-table.ts";
import { FIRST_TUNING_SEED } from "../random-plants.ts";
import { meanShare } from "../shares.ts";
import { DEMANDS } from "./plants.ts";
import type { Costs, ShiftResult } from "./shift.ts";

const PLANTS = Number(process.env.PLANTS ?? 20);
/** Batteries matter in a plant if the default thresholds cost this many times as much as having none. */
const MATTERS = 1.15;

function rowOf(name: string, results: readonly ShiftResult[]): (string | number)[] {
  const share = (costs: Costs, way: keyof Costs) => costs.planned / costs[way];
  const column = (shareOf: (result: ShiftResult) => number) =>
    meanShare(results.map(shareOf).filter((each) => each > 0));
  const onAllOrders = (way: keyof Costs) =>
    column(({ searched, others }) => Math.cbrt(share(searched, way) * share(others, way) ** 2));
  return [
    name,
    results.length,
    onAllOrders("standard"),
    column(({ searched }) => share(searched, "best")),
    column(({ others }) => share(others, "best")),
    onAllOrders("unlimited"),
  ];
}

/** Nothing here depends on the machine. `TUNING=1` takes other plants, on which a change may be tried out. */
export async function benchCharging(): Promise<void> {
  const first = process.env.TUNING ? FIRST_TUNING_SEED : 1;
  const pool = new Piscina({ filename: new URL("shift.ts", import.meta.url).href, name: "measureShift" });
  const byShape = await Promise.all(
    DEMANDS.map((shape, index) => {
      const plants = Array.from({ length: PLANTS }, (_, number) => first + index * PLANTS + number);
      return Promise.all(plants.map((plant): Promise<ShiftResult> => pool.run({ plant, shape })));
    }),
  );
  await pool.destroy();
  const all = byShape.flat();
  const matters = ({ others }: ShiftResult) => others.standard >= MATTERS * others.unlimited;
  const rows = [
    ...DEMANDS.map((shape, index) => rowOf(shape, byShape[index] ?? [])),
    rowOf("all", all),
    rowOf("batteries matter", all.filter(matters)),
    rowOf(
      "they hardly do",
      all.filter((result) => !matters(result)),
    ),
  ];
  console.log("√J2 of planned charging as a share of that of:");
  const columns = ["Default thresholds", "Best, same orders", "Best, other orders", "No batteries"];
  console.log(textTable(["Plants", "Count", ...columns], rows));
  const unfinished = all.filter(
    ({ searched, others }) => searched.standard + others.standard + others.best === Infinity,
  );
  console.log(`Left out where thresholds ran the fleet flat: ${unfinished.length} plants`);
  console.log(`Lowest charge under planned charging: ${Math.min(...all.map(({ lowest }) => lowest)).toFixed(1)}%`);
}

import type { Plant } from "../../model/plant.ts";
import { readDocument } from "./document.ts";
import { readFlowsTable } from "./flows-table.ts";
import type { ReadOptions } from "./read-options.ts";
import { faultIn, type Source } from "./source.ts";

/** The flows of a table or of a YAML or JSON list. The scenario's check is still to come. */
export async function readFlows(path: string, plant: Plant, options: ReadOptions): Promise<Source> {
  const flows = await (/\.(ya?ml|json)$/i.test(path)
    ? readDocument(path, options)
    : readFlowsTable(path, plant, options));
  if (!Array.isArray(flows.value)) throw faultIn(path, "must hold a list of flows, and nothing around it");
  if (flows.value.length === 0) throw faultIn(path, "holds no flow with a rate above 0");
  return {
    value: flows.value,
    faultAt: (keys, problem) =>
      keys.length > 0 ? flows.faultAt(keys, problem) : faultIn(path, `its flows ${problem}`),
  };
}

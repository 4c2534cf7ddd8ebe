import { benchAgainstEnumeration } from "./enumeration.ts";
import { benchAgainstHighs } from "./highs.ts";
import { benchHorizon } from "./horizon.ts";

export async function benchSearch(): Promise<void> {
  benchAgainstEnumeration();
  console.log();
  benchHorizon();
  console.log();
  await benchAgainstHighs();
}

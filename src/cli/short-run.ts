import { setFlagsFromString } from "node:v8";

const FLAGS = [
  "--max-inlined-bytecode-size=60",
  "--max-inlined-bytecode-size-cumulative=100",
  "--ticks-before-optimization=10",
  "--no-turbo-loop-peeling",
  "--no-use-osr",
];

/**
 * The dispatcher has hundreds of warm functions. In a run of seconds, Node.js 20 spends a quarter of its CPU time on
 * optimising them further than pays. Later versions compile in other tiers, and do not know all these flags.
 */
export function compileForShortRun(): void {
  if (Number.parseInt(process.versions.node, 10) !== 20) return;
  for (const flag of FLAGS) setFlagsFromString(flag);
}

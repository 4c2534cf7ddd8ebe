import { BaseSequencer } from "vitest/node";

const LONGEST = [
  "vda5050/on-a-broker",
  "standby/takeovers",
  "study/paper",
  "study/report",
  "web/work",
  "web/traffic",
  "web/every-page",
  "web/alarms",
  "plant-http/contract",
  "halls/public",
  "cli/commands",
  "released/mid-trip",
  "vda5050/plant-edits",
  "study/command",
  "docs/tutorial",
  "server/hall-orders",
  "estimation/diagnosis",
  "plant-http/driving",
  "charging/vehicles",
  "kisme/rabbitmq",
  "loop/whole-loop",
  "traffic/on-a-broker",
  "charging/random",
  "system/nothing-lost",
  "traffic/no-collision",
  "simulation/properties",
  "vda5050/mishaps",
  "released/surface",
  "server/durability",
  "standby/commands",
  "policies/adaptive",
  "web/missions",
  "vda5050/mixed-fleet",
  "layouts/command",
  "plant-http/blender",
];

/** In a fresh clone Vitest knows no times, and goes by size. A small, slow file would then run last, and alone. */
export class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rankOf = ({ moduleId }) => {
      const rank = LONGEST.findIndex((name) => moduleId.endsWith(`/test/${name}.test.ts`));
      return rank < 0 ? LONGEST.length : rank;
    };
    return (await super.sort(files)).toSorted((first, second) => rankOf(first) - rankOf(second));
  }
}

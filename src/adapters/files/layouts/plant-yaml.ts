import { stringify } from "yaml";
import { quote } from "../../../support/wording.ts";
import type { PlantDraft } from "./draft.ts";

const ON_ONE_LINE = { collectionStyle: "flow", lineWidth: 0, aliasDuplicateObjects: false } as const;
const ABOUT_DISTANCES =
  "Each `distance` shows the layout's shortest ways. If you change the layout, remove those that no longer agree.";
const ABOUT_BATTERIES =
  "Only robots with a battery are sent to charge. Add to each: battery: { range: METRES, chargeTime: SECONDS }";

/** A plant file for people to edit: one entry a line, with the layout last. */
export function plantYaml({ plant, remarks, warnings }: PlantDraft, layoutName: string): string {
  const remarkOn = (entry: object) => {
    const remark = remarks.get(entry);
    return remark ? ` ${comment(remark)}` : "";
  };
  const list = (key: string, entries: readonly object[], indent = "") => [
    `${indent}${key}:${entries.length === 0 ? " []" : ""}`,
    ...entries.map((entry) => `${indent}  - ${stringify(entry, ON_ONE_LINE).trimEnd()}${remarkOn(entry)}`),
  ];
  const { traffic } = plant;
  return [
    comment(`Imported from ${quote(layoutName)}. Units are metres and seconds.`),
    comment("The layout does not give the values marked ASSUMED: edit them."),
    ...warnings.map((warning) => comment(`Warning: ${warning}`)),
    "",
    ...(plant.returnHome === undefined ? [] : [`returnHome: ${plant.returnHome}`, ""]),
    ...(plant.loadingStations ? [...list("loadingStations", plant.loadingStations), ""] : []),
    ...(plant.stations.some(({ distance }) => distance) ? [comment(ABOUT_DISTANCES)] : []),
    ...list("stations", plant.stations),
    "",
    ...list("robots", plant.robots),
    "",
    ...(plant.parkingPlaces ? [`parkingPlaces: ${stringify(plant.parkingPlaces, ON_ONE_LINE).trimEnd()}`, ""] : []),
    ...(plant.chargers ? [comment(ABOUT_BATTERIES), ...list("chargers", plant.chargers), ""] : []),
    ...(traffic
      ? [
          "traffic:",
          `  clearance: ${traffic.clearance}${remarkOn(traffic)}`,
          ...(traffic.zones ? list("zones", traffic.zones, "  ") : []),
          "",
        ]
      : []),
    "layout:",
    ...list("nodes", plant.layout.nodes, "  "),
    ...list("edges", plant.layout.edges, "  "),
    "",
  ].join("\n");
}

function comment(text: string): string {
  return `# ${text.replace(/[\p{Cc}\p{Zl}\p{Zp}]/gu, " ")}`;
}

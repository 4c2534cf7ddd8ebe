import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../helpers/processes.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");

/** The page and the heading whose tables describe the keys below each path. The first match counts. */
const SECTIONS = [
  [/^plant\.\$schema|^scenario\.\$schema/, null],
  [/^plant\.(robots\.)?vda5050\./, "vehicles", "Settings"],
  [/^plant\.(stations|loadingStations)\.vda5050\./, "layouts", "Keys for vehicles"],
  [/^plant\.(stations|loadingStations)\.distance\./, "files", "Distances"],
  [/^plant\.(stations|loadingStations)\./, "files", "Places"],
  [/^plant\.charging\.thresholds\./, "charging", "Thresholds"],
  [/^plant\.(robots\.battery|chargers|charging)\./, "charging", "Keys"],
  [/^plant\.robots\./, "files", "Robots"],
  [/^plant\.(callBoxes|kisme)\./, "call-boxes", "Keys"],
  [/^plant\.traffic\./, "layouts", "Traffic"],
  [/^plant\.layout\./, "layouts", "In a plant file", "Keys for vehicles"],
  [/^plant\.[^.]+$/, "files", "Plant"],
  [/^scenario\.orders\.flows\./, "sizing", "Demand as flows"],
  [/^scenario\.orders\./, "files", "Orders", "Generators"],
  [/^scenario\.faults\./, "files", "Faults"],
  [/^scenario\.[^.]+$/, "files", "Scenario"],
];

/** Paths such as `plant.robots.battery.range`. Lists and maps add nothing to a path. */
function keysOf(name) {
  const root = JSON.parse(read(`schemas/${name}.schema.json`));
  const below = (schema, path, within) => {
    // A scenario may hold a whole plant, and a parameter any JSON.
    if (typeof schema !== "object" || path === "scenario.plant" || within.includes(schema.$ref)) return [];
    if (schema.$ref) return below(root.definitions[schema.$ref.split("/").at(-1)], path, [...within, schema.$ref]);
    const parts = [schema.anyOf, schema.oneOf, schema.allOf, schema.items, schema.additionalProperties].flat();
    return [
      ...parts.flatMap((part) => below(part, path, within)),
      ...Object.entries(schema.properties ?? {}).flatMap(([key, part]) => [
        `${path}.${key}`,
        ...below(part, `${path}.${key}`, within),
      ]),
    ];
  };
  return [...new Set(below(root, name, []))];
}

/** The words that stand as code in the tables under these headings. */
function tabled(page, headings) {
  const sections = read(`docs/${page}.md`).split(/^#+ /m);
  const text = sections.filter((section) => headings.includes(section.split("\n")[0])).join("\n");
  const rows = text.match(/^\|.*/gm) ?? [];
  return rows.flatMap((row) => row.match(/`[^`]+`/g) ?? []).flatMap((code) => code.match(/\w+/g) ?? []);
}

function isTabled(path) {
  const found = SECTIONS.find(([pattern]) => pattern.test(path));
  if (!found) return false;
  const [, page, ...headings] = found;
  return page === null || tabled(page, headings).includes(path.split(".").at(-1));
}

it.each([
  ["plant", "plant.robots.battery.range"],
  ["scenario", "scenario.faults.between"],
])("the manual's tables have every key of a %s file", (name, deepKey) => {
  const keys = keysOf(name);
  expect(keys).toContain(deepKey);
  expect(keys.filter((path) => !isTabled(path))).toEqual([]);
});

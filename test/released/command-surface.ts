import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT, scratchFile, scratchFolder, tropifleet } from "../helpers/processes.ts";
import { Surface } from "./surface.ts";

const SLOW_TRIPS = [0, 200, 400].map((start) => `R1,S1,${start},${start + 70},${start + 130}`);

/** Commands, flags with their choices and defaults, the keys of input files, and the fields that `--json` prints. */
export async function commandSurface() {
  const surface = new Surface();
  await addHelp(surface, []);
  for (const name of ["plant", "scenario"]) {
    const schema = JSON.parse(readFileSync(join(ROOT, `schemas/${name}.schema.json`), "utf8"));
    surface.addJsonSchema(`${name} file`, schema, true);
  }
  const log = scratchFile("trips.csv", ["robot,station,loadStart,delivered,returned", ...SLOW_TRIPS].join("\n"));
  const csv = join(scratchFolder(), "runs.csv");
  const runs = {
    simulate: ["simulate", "examples/limping-robot.yaml"],
    plan: ["plan", "examples/plant.yaml", "--orders", "examples/orders.csv"],
    study: ["study", "examples/limping-robot.yaml", "--runs", 3, "--workers", 1, "--csv", csv],
    "study paper": ["study", "paper", "--runs", 2, "--workers", 1],
    diagnose: ["diagnose", log],
    import: ["import", "examples/hall.lif.json", "--loading", "Store"],
    "import, listing": ["import", "examples/hall.lif.json"],
  };
  for (const [name, args] of Object.entries(runs)) {
    surface.addSample(`${name} --json`, JSON.parse((await tropifleet(...args, "--json")).stdout));
  }
  addColumns(surface, "study --csv", readFileSync(csv, "utf8"));
  return surface;
}

/** By position, since a spreadsheet may go by that. */
export function addColumns(surface, name, csv) {
  const columns = csv.replace("\uFEFF", "").split(/\r?\n/)[0].split(",");
  for (const [position, column] of columns.entries()) surface.add(`${name} column ${position}`, { kinds: [column] });
}

async function addHelp(surface, words) {
  const { stdout } = await tropifleet(...words, "--help");
  const name = ["tropifleet", ...words].join(" ");
  const entriesUnder = (heading) => {
    const section = stdout.split(`\n${heading}:\n`)[1]?.split("\n\n")[0] ?? "";
    return section.split(/\n(?= {2}\S)/).flatMap((entry) => entry.trim().replace(/\s+/g, " ") || []);
  };
  const [usage] = stdout.split("\n");
  surface.add(name, { needs: [...usage.matchAll(/<\S+>/g)].map((_, position) => String(position)) });
  for (const entry of entriesUnder("Options")) {
    const [, flag, value] = /(--[\w-]+)( <)?/.exec(entry);
    const choices = /choices: ((?:"[^"]*"(?:, )?)+)/.exec(entry)?.[1].match(/"[^"]*"/g) ?? [];
    const standard = /default: [^)]*/.exec(entry) ?? [];
    surface.add(`${name} ${flag}`, { kinds: [value ? "value" : "switch", ...choices, ...standard] });
  }
  for (const [command] of entriesUnder("Commands").map((entry) => entry.split(" "))) {
    if (command !== "help") await addHelp(surface, [...words, command]);
  }
}

import { layoutSchema } from "../../../model/layout/layout.ts";
import { InputError } from "../../../support/input-error.ts";
import { validate } from "../../../support/validate.ts";
import { counted, quote } from "../../../support/wording.ts";
import { readBytes } from "../bytes.ts";
import { isKeyed, yamlSource } from "../document.ts";
import { LIMITS, megabytes } from "../limits.ts";
import type { ReadOptions } from "../read-options.ts";
import { checked, faultIn, type Source } from "../source.ts";
import { decodeText } from "../text.ts";
import { parseJson } from "./json.ts";
import { lifSite } from "./lif.ts";
import { nav2Site } from "./nav2.ts";
import { openTcsSite } from "./opentcs.ts";
import { type RmfChoice, rmfBuildingSite, rmfNavGraphSite } from "./rmf.ts";
import { isBuilding } from "./rmf-schema.ts";
import type { Site } from "./site.ts";
import { declaredEncoding, parseXml } from "./xml.ts";

export interface LayoutOptions extends ReadOptions, RmfChoice {
  /** Of a LIF file, keep only what this type of vehicle may use. */
  readonly vehicleType?: string | undefined;
}

/** The options that only some formats take. */
const ONLY_FOR = {
  vehicleType: "--vehicle-type: only LIF files have vehicle types",
  level: "--level: only Open-RMF's files have levels",
  graph: "--graph: only Open-RMF's building files hold several graphs",
};

const A_PLANT = "is a plant file already, and needs no import";

interface Format {
  readonly takes: readonly string[];
  read(options: LayoutOptions): Site;
}

/** Reads a layout of any format; what it holds tells which, and not its name. */
export async function readLayout(path: string, options: LayoutOptions = {}): Promise<Site> {
  const bytes = await readBytes(path, LIMITS.layoutBytes);
  const text = await decodeText(path, bytes, options, declaredEncoding(bytes));
  const { takes, read } = formatOf(path, text);
  for (const [option, refusal] of Object.entries(ONLY_FOR)) {
    if (options[option as keyof typeof ONLY_FOR] !== undefined && !takes.includes(option))
      throw new InputError(refusal);
  }
  const site = read(options);
  if (site.layout.nodes.length === 0) throw faultIn(path, "holds no nodes or points, and so no layout");
  const faultAt = ([list, index, key]: readonly (string | number)[], problem: string) => {
    const [kind, entries] = list === "nodes" ? ["node", site.layout.nodes] : ["edge", site.layout.edges];
    if (typeof index !== "number")
      return faultIn(path, `has ${counted(entries.length, kind)}, but a plant's list of them ${problem}`);
    return faultIn(path, `${kind} ${quote(entries[index]?.id ?? index + 1)}: ${key}: ${problem}`);
  };
  return { ...site, layout: checked({ value: site.layout, faultAt }, (layout) => validate(layoutSchema, layout)) };
}

function formatOf(path: string, text: string): Format {
  if (/^\s*</.test(text)) return { takes: [], read: () => openTcsSite(path, parseXml(path, text)) };
  const { value, faultAt } = /^\s*([{[]|\/[/*])/.test(text) ? parseJson(path, text) : parseRmfYaml(path, text);
  const source: Source = {
    value,
    faultAt: (keys, problem) => (keys.length > 0 ? faultAt(keys, problem) : faultIn(path, problem)),
  };
  const file = isKeyed(source.value) ? source.value : {};
  if ("origins" in file) throw faultIn(path, "is LIF 2, with its layouts under `origins`; export it as LIF 1.0");
  if ("layouts" in file) return { takes: ["vehicleType"], read: ({ vehicleType }) => lifSite(source, vehicleType) };
  if ("format_version" in file && "levels" in file) {
    throw faultIn(path, "is a file of Open-RMF's site editor; export its nav graphs, and import one of those");
  }
  if (isBuilding(file)) return { takes: ["level", "graph"], read: (options) => rmfBuildingSite(source, options) };
  if ("levels" in file) return { takes: ["level"], read: (options) => rmfNavGraphSite(source, options) };
  if ("features" in file) return { takes: [], read: () => nav2Site(source) };
  if ("robots" in file && "stations" in file) throw faultIn(path, A_PLANT);
  const lacking = "the list `layouts` of a LIF file, the `levels` of Open-RMF and the `features` of Nav2";
  throw faultIn(path, `is not a layout: it is JSON, but lacks ${lacking}`);
}

/** YAML is slow to parse, so a file that cannot be Open-RMF's is refused first. Its names keep their spelling. */
function parseRmfYaml(path: string, text: string): Source {
  const has = (key: string) => new RegExp(`^[ \\t]{0,16}["']?${key}["']?[ \\t]?:`, "m").test(text);
  if (/^\s*```/.test(text)) throw faultIn(path, "is not a layout as it stands; remove the ``` lines around it");
  if (text.startsWith("version https://git-lfs")) throw faultIn(path, "is only a Git LFS pointer; run `git lfs pull`");
  if (!has("levels")) {
    if (has("robots") && has("stations")) throw faultIn(path, A_PLANT);
    if (has("image") && has("resolution")) {
      throw faultIn(path, "is an occupancy map of ROS, which has no lanes; import a route graph that is drawn on it");
    }
    throw faultIn(
      path,
      "is not a layout: it is neither LIF, an openTCS plant model, a Nav2 route graph nor YAML with the `levels` of Open-RMF",
    );
  }
  if (Buffer.byteLength(text) > LIMITS.layoutYamlBytes) {
    throw faultIn(path, `is larger than the limit of ${megabytes(LIMITS.layoutYamlBytes)} for YAML`);
  }
  const source = yamlSource(path, text, () => true);
  if (!isKeyed(source.value) || !("levels" in source.value))
    throw faultIn(path, "is not a layout: its `levels` are not at the top");
  return source;
}

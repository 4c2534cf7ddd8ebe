import { layoutSchema } from "../../../model/layout/layout.ts";
import { InputError } from "../../../support/input-error.ts";
import { validate } from "../../../support/validate.ts";
import { quote } from "../../../support/wording.ts";
import { readBytes } from "../bytes.ts";
import { LIMITS } from "../limits.ts";
import type { ReadOptions } from "../read-options.ts";
import { checked, faultIn } from "../source.ts";
import { decodeText } from "../text.ts";
import { parseJson } from "./json.ts";
import { lifSite } from "./lif.ts";
import { openTcsSite } from "./opentcs.ts";
import type { Site } from "./site.ts";
import { declaredEncoding, parseXml } from "./xml.ts";

export interface LayoutOptions extends ReadOptions {
  /** Of a LIF file, keep only what this type of vehicle may use. */
  readonly vehicleType?: string | undefined;
}

/** Reads a LIF file or an openTCS plant model; what it holds tells which, and not its name. */
export async function readLayout(path: string, options: LayoutOptions = {}): Promise<Site> {
  const bytes = await readBytes(path, LIMITS.layoutBytes);
  const text = await decodeText(path, bytes, options, declaredEncoding(bytes));
  const site = siteIn(path, text, options);
  if (site.layout.nodes.length === 0) throw faultIn(path, "holds no nodes or points, and so no layout");
  const faultAt = ([list, index, key]: readonly (string | number)[], problem: string) => {
    if (typeof index !== "number") return faultIn(path, `its ${list} ${problem}`);
    const { id = index + 1 } = (list === "nodes" ? site.layout.nodes : site.layout.edges)[index] ?? {};
    return faultIn(path, `${list === "nodes" ? "node" : "edge"} ${quote(id)}: ${key}: ${problem}`);
  };
  return { ...site, layout: checked({ value: site.layout, faultAt }, (layout) => validate(layoutSchema, layout)) };
}

function siteIn(path: string, text: string, { vehicleType }: LayoutOptions): Site {
  if (/^\s*([{[]|\/[/*])/.test(text)) return lifSite(path, parseJson(path, text), vehicleType);
  if (/^\s*```/.test(text)) throw faultIn(path, "is not a layout as it stands; remove the ``` lines around it");
  if (!/^\s*</.test(text)) {
    throw faultIn(path, "is not a layout: it is neither LIF, which is JSON, nor an openTCS plant model, which is XML");
  }
  if (vehicleType !== undefined) throw new InputError("--vehicle-type: only LIF files have vehicle types");
  return openTcsSite(path, parseXml(path, text));
}

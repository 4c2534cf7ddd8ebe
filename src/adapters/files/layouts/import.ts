import { basename } from "node:path";
import { InputError } from "../../../support/input-error.ts";
import { LIMITS, megabytes } from "../limits.ts";
import { checked, faultIn } from "../source.ts";
import { type Choice, NO_STATIONS } from "./chosen-stations.ts";
import type { PlantDraft } from "./draft.ts";
import { type LayoutOptions, readLayout } from "./layout-file.ts";
import { plantYaml } from "./plant-yaml.ts";
import { type Handling, ROLES } from "./site.ts";
import { draftWithAllStations } from "./with-all-stations.ts";
import { draftWithLoadingStations } from "./with-loading-stations.ts";

/** Makes a plant of a layout file. Throws an InputError that names the file and the cause. */
export async function importPlant(
  path: string,
  options: LayoutOptions & Choice,
): Promise<PlantDraft & { yaml: string }> {
  const draft = checked(
    {
      value: await readLayout(path, options),
      faultAt: (keys, problem) => faultIn(path, new InputError(problem, keys).message),
    },
    (site) => (options.allStations ? draftWithAllStations : draftWithLoadingStations)(site, options),
  );
  const yaml = plantYaml(draft, basename(path));
  if (Buffer.byteLength(yaml) > LIMITS.documentBytes) {
    throw faultIn(path, `makes a plant file larger than the limit of ${megabytes(LIMITS.documentBytes)}`);
  }
  return { ...draft, yaml };
}

/** Each with the `roles` that the file gives it. */
export async function stationsIn(path: string, options: LayoutOptions) {
  const { stations, hasGoalsAnywhere, warnings } = await readLayout(path, options);
  if (stations.length === 0 && !hasGoalsAnywhere) throw faultIn(path, NO_STATIONS);
  const listed = stations.map(({ handling = new Map<string, Handling>(), ...station }) => ({
    ...station,
    roles: ROLES.filter((role) => [...handling.values()].some(({ roles }) => roles.includes(role))),
  }));
  return { stations: listed, warnings };
}

import type { Plant } from "../../model/plant.ts";
import { parsePlant } from "../../model/plant-checks.ts";
import { isKeyed, readDocument } from "./document.ts";
import type { ReadOptions } from "./read-options.ts";
import { checked, faultIn } from "./source.ts";

/** Reads a YAML or JSON plant file. Throws an InputError that names the file, the place and the cause. */
export async function readPlant(path: string, options: ReadOptions = {}): Promise<Plant> {
  const document = await readDocument(path, options);
  if (isKeyed(document.value) && "plant" in document.value) {
    throw faultIn(path, "is a scenario file, not a plant file; give a file that holds only what `plant` stands for");
  }
  if (!isKeyed(document.value)) {
    throw faultIn(
      path,
      "is not a plant file, which is YAML or JSON with the keys loadingStations, stations and robots",
    );
  }
  return checked(document, parsePlant);
}

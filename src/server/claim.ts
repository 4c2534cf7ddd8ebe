import { isAnotherPlant, outlineOf, type PlantOutline, placesOf } from "../dispatch/plant-outline.ts";
import type { PlantModel } from "../model/plant-model.ts";
import type { Ownership, Store } from "../storage/store.ts";
import { InputError } from "../support/input-error.ts";
import { listOf, quote } from "../support/wording.ts";

/** What a server means to do with a data folder. */
export interface Claim {
  readonly model: PlantModel;
  /** Absent for the paper's plant, which is also what a forgotten argument gives. */
  readonly plantFile: string | undefined;
  readonly robots: "simulated" | "real";
  readonly isDemo: boolean;
  /** The user knows that the data is another plant's. */
  readonly replacesPlant: boolean;
}

/** Refuses a claim that would spoil the data: a slip on the command line must not fail or fake a plant's orders. */
export function checkClaim({ note, plant }: Ownership, claim: Claim): void {
  const robots = note("robots");
  if (claim.isDemo && robots !== undefined && note("demo") === undefined) {
    throw new InputError("this data is not a demo's, and a demo would add orders to it; choose other --data");
  }
  if (!plant) return;
  if (!claim.replacesPlant) checkIsSamePlant(plant, note("plant file"), claim);
  if (robots !== undefined && robots !== claim.robots) {
    throw new InputError(
      `this data belongs to ${robots} robots, not ${claim.robots} ones; check --fleet, or choose other --data`,
    );
  }
}

export function recordClaim(store: Store, { robots, isDemo, plantFile }: Claim): Promise<void> {
  return store.commit({ notes: { robots, "plant file": plantFile, ...(isDemo && { demo: true }) } });
}

function checkIsSamePlant(stored: PlantOutline, storedFile: unknown, { model, plantFile }: Claim): void {
  const given = outlineOf(model);
  const lastFile = typeof storedFile === "string" ? `, last served from ${storedFile}` : "";
  const owner = `this data belongs to a plant with the places ${listOf(placesOf(stored).map(quote))}${lastFile}`;
  if (plantFile === undefined && !(lastFile === "" && isPartOf(stored, given))) {
    throw new InputError(`${owner}; give serve that plant's file, or choose other --data. Nothing was changed`);
  }
  if (isAnotherPlant(stored, given)) {
    const ways = "give serve that plant's file, choose other --data, or pass --replace-plant";
    throw new InputError(
      `${owner}, and ${plantFile} describes another; ${ways}, which fails the open orders that do not fit. Nothing was changed`,
    );
  }
}

function isPartOf(part: PlantOutline, whole: PlantOutline): boolean {
  const idsOf = (outline: PlantOutline) => [...placesOf(outline), ...outline.robots.map(({ id }) => id)];
  const known = new Set(idsOf(whole));
  return idsOf(part).every((id) => known.has(id));
}

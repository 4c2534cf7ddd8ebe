import { InputError } from "../support/input-error.ts";
import { counted, quote } from "../support/wording.ts";

export const MOST_ROBOTS = 2000;

interface Entry {
  readonly id: string;
  readonly count?: number | undefined;
  readonly home?: string | undefined;
  readonly parking?: string | undefined;
  readonly vda5050?: { readonly serialNumber?: string | undefined } | undefined;
}

interface Fleet<Robot> {
  readonly robots: readonly Robot[];
  readonly parkingPlaces?: readonly string[] | undefined;
  readonly traffic?: object | undefined;
  readonly chargers?: readonly { readonly node: string }[] | undefined;
}

/**
 * Spells out each `count`, and hands the free parking places in turn to the robots that name neither a parking place
 * nor a home. Places with a charger go last, so that they stay free for all. `entryOf` gives each robot's entry in the
 * file.
 */
export function listedFleet<Robot extends Entry>({ robots: entries, parkingPlaces, traffic, chargers }: Fleet<Robot>) {
  if (entries.reduce((sum, { count = 1 }) => sum + count, 0) > MOST_ROBOTS) {
    throw new InputError(`must stand for at most ${MOST_ROBOTS} robots`, ["robots"]);
  }
  const named = new Set(entries.map(({ parking }) => parking));
  const charging = new Set(chargers?.map(({ node }) => node));
  const free = [...new Set(parkingPlaces)]
    .filter((node) => !named.has(node))
    .sort((first, second) => Number(charging.has(first)) - Number(charging.has(second)));
  const listed = entries.flatMap((entry, index) =>
    spelledOut(entry, index).map((robot) => {
      if (!parkingPlaces || robot.parking !== undefined || robot.home !== undefined) return { robot, index };
      const parking = free.shift();
      if (parking !== undefined) return { robot: { ...robot, parking }, index };
      const problem = `has ${counted(parkingPlaces.length, "place")}, and none is left for ${quote(robot.id)}`;
      const repeated = parkingPlaces.find((node, place) => parkingPlaces.indexOf(node) < place);
      const twice = repeated === undefined ? "" : `, as ${quote(repeated)} is listed twice`;
      // Under traffic control, a robot that waits at a station is in the others' way.
      const otherwise = traffic ? "run fewer robots" : "give that robot a home";
      throw new InputError(`${problem}${twice}; add one, or ${otherwise}`, ["parkingPlaces"]);
    }),
  );
  return { robots: listed.map(({ robot }) => robot), entryOf: listed.map(({ index }) => index) };
}

function spelledOut<Robot extends Entry>(entry: Robot, index: number): Omit<Robot, "count">[] {
  const { count, ...robot } = entry;
  if (count === undefined) return [robot];
  if (count > 1 && entry.parking !== undefined) {
    throw new InputError("is for one robot; list places for several under parkingPlaces", ["robots", index, "parking"]);
  }
  if (count > 1 && entry.vda5050?.serialNumber !== undefined) {
    throw new InputError("is for one robot; list these one by one", ["robots", index, "vda5050", "serialNumber"]);
  }
  return Array.from({ length: count }, (_, number) => ({ ...robot, id: `${entry.id}${number + 1}` }));
}

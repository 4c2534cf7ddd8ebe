import type { PlantInput } from "../src/model/plant.ts";
import type { Flow } from "../src/simulation/flows.ts";

const COLUMNS = 10;
const [COLUMN_METRES, AISLE_METRES, BAY_METRES] = [8, 24, 4];
/** The two-way lanes that join the aisles, by column. */
const CROSSINGS = [3, 6];
const CHARGERS = ["south4in", "north5in", "south8in"];

const aisleNodes = (aisle: string) => Array.from({ length: COLUMNS }, (_, column) => `${aisle}${column}`);
const RING = [...aisleNodes("south"), ...aisleNodes("north").toReversed()];

/** Twenty machines in bays outside a one-way ring of 192 m. The bays inside it hold chargers and parking places. */
export function factory(): PlantInput {
  const nodes: { id: string; x: number; y: number }[] = [];
  const edges = RING.map((from, index) => ({ from, to: RING[(index + 1) % RING.length] ?? from }));
  const joinBothWays = (from: string, to: string) => edges.push({ from, to }, { from: to, to: from });
  const inner: string[] = [];
  for (let column = 0; column < COLUMNS; column++) {
    const x = column * COLUMN_METRES;
    for (const [aisle, y, outwards] of [
      ["south", 0, -BAY_METRES],
      ["north", AISLE_METRES, BAY_METRES],
    ] as const) {
      const id = `${aisle}${column}`;
      nodes.push({ id, x, y }, { id: `${id}out`, x, y: y + outwards });
      joinBothWays(id, `${id}out`);
      if (CROSSINGS.includes(column)) joinBothWays(id, `middle${column}`);
      else {
        const inwards = column === 0 ? BAY_METRES : column === COLUMNS - 1 ? -BAY_METRES : 0;
        nodes.push({ id: `${id}in`, x: x + inwards, y: y - outwards });
        joinBothWays(id, `${id}in`);
        inner.push(`${id}in`);
      }
    }
    if (CROSSINGS.includes(column)) nodes.push({ id: `middle${column}`, x, y: AISLE_METRES / 2 });
  }
  return {
    returnHome: false,
    traffic: { clearance: 1.5 },
    stations: RING.map((node, index) => ({ id: `M${index + 1}`, node: `${node}out`, loadTime: 20, unloadTime: 20 })),
    robots: [{ id: "R", count: 1, speed: 1.2, battery: { range: 8000, chargeTime: 2400, standby: 72_000 } }],
    parkingPlaces: inner.filter((node) => !CHARGERS.includes(node)),
    chargers: CHARGERS.map((node, index) => ({ id: `C${index + 1}`, node })),
    layout: { nodes, edges },
  };
}

/** 100 orders an hour: each machine feeds the third and the eighth after it. */
export function factoryFlows(): Flow[] {
  return RING.flatMap((_, index) =>
    [
      { ahead: 3, perHour: 3 },
      { ahead: 8, perHour: 2 },
    ].map(({ ahead, perHour }) => ({
      from: `M${index + 1}`,
      station: `M${((index + ahead) % RING.length) + 1}`,
      perHour,
    })),
  );
}

import type { PlantInput } from "../../src/model/plant.ts";

interface Size {
  readonly columns: number;
  readonly rows: number;
  /** The columns on each side that have parking places and no shelves. */
  readonly margin: number;
  readonly robots: number;
  /** The seconds of a pick, and of a drop. */
  readonly handling: number;
}

/** A grid of 1 m with rows of shelves, and a station on each side of each place on a shelf. */
export function shelvedHall({ columns, rows, margin, robots, handling }: Size): PlantInput {
  const fromSide = (x: number) => Math.min(x, columns - 1 - x);
  const isShelf = (x: number, y: number) => y % 4 === 2 && y < rows - 1 && fromSide(x) >= margin && x % 11 !== 0;
  const idOf = (x: number, y: number) => `${x}/${y}`;
  const nodes = Array.from(
    { length: columns * rows },
    (_, cell) => [cell % columns, Math.floor(cell / columns)] as const,
  )
    .filter(([x, y]) => !isShelf(x, y))
    .map(([x, y]) => ({ id: idOf(x, y), x, y }));
  const ids = new Set(nodes.map(({ id }) => id));
  const edges = nodes.flatMap(({ id, x, y }) =>
    [idOf(x + 1, y), idOf(x - 1, y), idOf(x, y + 1), idOf(x, y - 1)].flatMap((to) =>
      ids.has(to) ? { from: id, to } : [],
    ),
  );
  const stations = nodes
    .filter(({ x, y }) => isShelf(x, y + 1) || isShelf(x, y - 1))
    .map(({ id }) => ({ id: `S${id}`, node: id, loadTime: handling, unloadTime: handling }));
  const parkingPlaces = nodes
    .filter(({ x, y }) => y % 2 === 1 && fromSide(x) < margin && fromSide(x) % 3 === 1)
    .map(({ id }) => id);
  return {
    returnHome: false,
    traffic: { clearance: 0.8 },
    stations,
    parkingPlaces,
    robots: [{ id: "R", count: robots, speed: 1 }],
    layout: { nodes, edges },
  };
}

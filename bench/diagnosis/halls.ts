import type { PlantInput } from "../../src/model/plant.ts";
import { item } from "../../src/support/item.ts";
import type { Random } from "../../src/support/random.ts";
import { between } from "../random-plants.ts";

interface Node {
  readonly id: string;
  readonly x: number;
  readonly y: number;
}

/** Aisles that meet at right angles, with a bay for each station, parking place and charger. */
export function randomAisles(
  random: Random,
  { returnHome, hasTraffic }: { returnHome: boolean; hasTraffic: boolean },
): PlantInput {
  const [columns, rows] = [4 + random.index(3), 3 + random.index(2)];
  const lines = (count: number) => {
    let at = 0;
    return Array.from({ length: count }, () => {
      at += between(random, 7, 18);
      return at;
    });
  };
  const [xs, ys] = [lines(columns), lines(rows)];
  const grid = ys.map((y, row) => xs.map((x, column) => ({ id: `n${row}${column}`, x, y })));
  const nodes: Node[] = grid.flat();
  const edges: { from: string; to: string }[] = [];
  const join = (first: Node, second: Node) =>
    edges.push({ from: first.id, to: second.id }, { from: second.id, to: first.id });
  for (const [row, aisle] of grid.entries()) {
    for (const [column, node] of aisle.entries()) {
      if (column > 0) join(item(aisle, column - 1), node);
      if (row > 0 && (column % (columns - 1) === 0 || random.uniform() < 0.5))
        join(item(item(grid, row - 1), column), node);
    }
  }
  const corners = grid.flat().flatMap((node) => [1, -1].map((side) => ({ node, side })));
  const bay = (id: string) => {
    const { node, side } = item(corners.splice(random.index(corners.length), 1), 0);
    const end = { id, x: node.x + 2 * side, y: node.y + 2.5 * side };
    nodes.push(end);
    join(node, end);
    return id;
  };
  const some = <Entry>(count: number, make: (number: number) => Entry) =>
    Array.from({ length: count }, (_, index) => make(index + 1));
  const seconds = () => between(random, 3, 12);
  const isMixed = random.uniform() < 0.5;
  return {
    returnHome,
    loadingStations: some(returnHome ? 1 + random.index(2) : 0, (number) => ({
      id: `L${number}`,
      node: bay(`l${number}`),
      loadTime: seconds(),
    })),
    stations: some(4 + random.index(5), (number) => ({
      id: `S${number}`,
      node: bay(`s${number}`),
      unloadTime: seconds(),
      ...(!returnHome && { loadTime: seconds() }),
    })),
    robots: some(3 + random.index(5), (number) => ({
      id: `R${number}`,
      speed: isMixed ? between(random, 0.7, 1.5) : 1,
      parking: bay(`p${number}`),
    })),
    chargers: some(2, (number) => ({ id: `C${number}`, node: bay(`c${number}`) })),
    ...(hasTraffic && { traffic: { clearance: 0.8 } }),
    layout: { nodes, edges },
  };
}

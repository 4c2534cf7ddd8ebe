import { InputError, parsePlant } from "../../src/index.ts";

// Seeded plants with traffic control. Each shape gives its lanes, and the nodes that places may be on.

const pick = (random, list) => list[random.index(list.length)];
const between = (random, least, most) => least + random.uniform() * (most - least);

class Drawing {
  nodes = [];
  edges = [];
  /** Nodes that no lane passes through. */
  bays = [];
  /** Nodes on the lanes. */
  through = [];

  add(x, y, list = this.through) {
    const node = { id: `n${this.nodes.length}`, x, y };
    this.nodes.push(node);
    list.push(node);
    return node;
  }

  oneWay(from, to) {
    this.edges.push({ from: from.id, to: to.id });
  }

  twoWay(first, second) {
    this.oneWay(first, second);
    this.oneWay(second, first);
  }

  spur(from, dx, dy) {
    this.twoWay(from, this.add(from.x + dx, from.y + dy, this.bays));
  }

  chain(nodes, join = this.twoWay) {
    for (const [index, node] of nodes.slice(1).entries()) join.call(this, nodes[index], node);
    return nodes;
  }
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

const SHAPES = {
  /** Its branches point anywhere, so some cross or run close. */
  tree(random, drawing, bays) {
    const step = () => {
      const [angle, metres] = [between(random, 0, 2 * Math.PI), between(random, 2, 6)];
      return [metres * Math.cos(angle), metres * Math.sin(angle)];
    };
    drawing.add(0, 0);
    times(1 + random.index(6), () => {
      const [parent, [dx, dy]] = [pick(random, drawing.through), step()];
      drawing.twoWay(parent, drawing.add(parent.x + dx, parent.y + dy));
    });
    times(bays, () => drawing.spur(pick(random, drawing.through), ...step()));
  },

  corridor(random, drawing, bays) {
    const line = drawing.chain(times(Math.ceil(bays / 2) + random.index(4), (index) => drawing.add(3 * index, 0)));
    const sides = line.flatMap((node) => [1, -1].map((side) => ({ node, side })));
    times(bays, () => {
      const [{ node, side }] = sides.splice(random.index(sides.length), 1);
      drawing.spur(node, 0, side * between(random, 1, 3));
    });
  },

  ring(random, drawing, bays) {
    const count = bays + random.index(3);
    const at = (index, radius) => [Math.cos, Math.sin].map((wave) => radius * wave((2 * Math.PI * index) / count));
    const ring = times(count, (index) => drawing.add(...at(index, 7)));
    drawing.chain([...ring, ring[0]], drawing.oneWay);
    times(bays, (index) => {
      const siding = drawing.add(...at(index + 0.5, 10), drawing.bays);
      drawing.chain([ring[index], siding, ring[(index + 1) % count]], drawing.oneWay);
    });
    times(random.index(3), () => drawing.oneWay(ring[2 + random.index(count - 2)], ring[0]));
  },

  /** Robots park among the lanes, as in a warehouse. */
  grid(random, drawing) {
    const [columns, rows, pitch] = [3 + random.index(4), 3 + random.index(3), between(random, 1, 3)];
    const grid = times(rows, (y) => drawing.chain(times(columns, (x) => drawing.add(x * pitch, y * pitch))));
    for (const x of grid[0].keys()) if (x === 0 || random.uniform() < 0.8) drawing.chain(grid.map((row) => row[x]));
    drawing.bays.push(...drawing.through.splice(0));
  },

  /** Lanes that cross, or run side by side, and share no node there. */
  crossings(random, drawing, bays) {
    const gap = between(random, 0.2, 1.5);
    const corners = [0, 12].flatMap((x) => [0, 12].map((y) => drawing.add(x, y)));
    const [southWest, northWest, southEast, northEast] = corners;
    drawing.chain([southWest, drawing.add(4, 4), northEast]);
    drawing.chain([northWest, drawing.add(3, 9), drawing.add(9, 3), southEast]);
    drawing.chain([southWest, drawing.add(6, 0), southEast], drawing.oneWay);
    drawing.chain([southEast, drawing.add(8, -gap), drawing.add(3, -gap), southWest], drawing.oneWay);
    if (random.uniform() < 0.5) drawing.twoWay(northWest, northEast);
    times(bays, (index) => {
      const [corner, angle] = [corners[index % 4], (Math.floor(index / 4) * Math.PI) / 4];
      drawing.spur(
        corner,
        Math.sign(corner.x - 6) * 4 * Math.cos(angle),
        Math.sign(corner.y - 6) * 4 * Math.sin(angle),
      );
    });
  },
};

export const SHAPE_NAMES = Object.keys(SHAPES);

function draftPlant(random, shape) {
  const [robotCount, stationCount, spareCount] = [2 + random.index(4), 2 + random.index(3), random.index(2)];
  const drawing = new Drawing();
  SHAPES[shape](random, drawing, robotCount + stationCount + spareCount);
  const { nodes, edges, bays, through } = drawing;
  if (bays.length < robotCount + stationCount + spareCount) return undefined;
  const take = (list) => list.splice(random.index(list.length), 1)[0].id;
  for (const edge of edges) if (random.uniform() < 0.1) edge.maxSpeed = 0.6;
  const zoneOf = ({ from, to }, index) => ({
    id: `Z${index}`,
    nodes: [from, to, pick(random, nodes).id].slice(random.index(2)),
  });
  return {
    returnHome: random.uniform() < 0.25,
    loadingStations: [],
    stations: times(stationCount, (index) => ({
      id: `S${index}`,
      node: take(through.length > 0 && random.uniform() < 0.3 ? through : bays),
      loadTime: random.index(5),
      unloadTime: random.index(5),
    })),
    robots: times(robotCount, (index) => ({
      id: index ? `R${index}` : "F",
      speed: pick(random, [0.7, 1, 1, 1.6]),
      parking: take(bays),
    })),
    parkingPlaces: times(spareCount, () => take(bays)),
    callBoxes: [{ id: "box" }],
    traffic: {
      clearance: pick(random, [0, 0.5, 0.9, 1.3]),
      zones: times(random.index(3), (index) => zoneOf(pick(random, edges), index)),
      ...(random.uniform() < 0.3 && { releaseAhead: between(random, 0, 6) }),
    },
    layout: { nodes, edges },
  };
}

/** Draws until the plant passes the check at loading. Whatever passes must work. */
export function randomTrafficPlant(random, shape) {
  for (;;) {
    const draft = draftPlant(random, shape);
    try {
      if (draft) return parsePlant(draft);
    } catch (error) {
      if (!(error instanceof InputError) || error.path.at(-1) !== "parking") throw error;
    }
  }
}

import { parseScenario } from "../../src/simulation/scenario.ts";
import { designSizing } from "../../src/sizing/design.ts";
import { sizeFleet } from "../../src/sizing/size.ts";
import { findingsOf } from "../../src/sizing/words.ts";

/** The search with the most chargers, and what it says. */
export async function sized(scenario, options) {
  const design = designSizing(parseScenario(scenario), options);
  const searches = await sizeFleet(design, { workers: 1 });
  const [search] = searches;
  const of = (robots) => search.sizes.find((size) => size.robots === robots);
  return { ...search, design, searches, of, words: findingsOf(design, search).join(" ") };
}

export const flowsOf = (hours, ...flows) => ({ generate: "flows", duration: 3600 * hours, flows });

/** From `{ id: [x, y] }`, and paths such as "a b c" that are driven both ways. */
function layoutOf(nodes, ...paths) {
  const edges = paths.flatMap((path) => {
    const ids = path.split(" ");
    return ids.slice(1).flatMap((to, index) => [
      { from: ids[index], to },
      { from: to, to: ids[index] },
    ]);
  });
  return { nodes: Object.entries(nodes).map(([id, [x, y]]) => ({ id, x, y })), edges };
}

/** Two one-way loops, each with a station and `bays` parking places, and one lane of `metres` between them. */
export function twoRooms({ metres, handling = [2, 2], bays = 3 }) {
  const nodes = { mid: [0, 0] };
  const [paths, oneWay, parkingPlaces] = [["w0 mid e0"], [], []];
  for (const [room, side] of [
    ["w", -1],
    ["e", 1],
  ]) {
    const count = bays + 2;
    const at = (step, radius) => {
      const angle = (2 * Math.PI * step) / count;
      return [side * (metres / 2 + 3 - radius * Math.cos(angle)), radius * Math.sin(angle)];
    };
    for (let step = 0; step < count; step++) {
      nodes[`${room}${step}`] = at(step, 3);
      oneWay.push({ from: `${room}${step}`, to: `${room}${(step + 1) % count}` });
      if (step === 0) continue;
      nodes[`${room}${step}bay`] = at(step, 5);
      paths.push(`${room}${step} ${room}${step}bay`);
      if (step > 1) parkingPlaces.push(`${room}${step}bay`);
    }
  }
  const layout = layoutOf(nodes, ...paths);
  return {
    returnHome: false,
    traffic: { clearance: 0.5 },
    stations: ["West", "East"].map((id, index) => ({
      id,
      node: `${id[0].toLowerCase()}1bay`,
      loadTime: handling[index],
      unloadTime: handling[index],
    })),
    robots: [{ id: "R", count: 1, speed: 1 }],
    parkingPlaces,
    layout: { ...layout, edges: [...layout.edges, ...oneWay] },
  };
}

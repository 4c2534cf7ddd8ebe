// The physical rules of a hall with traffic control. It imports nothing, and sees only the plant file and what moved.

const SLACK = 1e-6;

const distance = (first, second) => Math.hypot(first.x - second.x, first.y - second.y);
const along = ([start, end], share) => ({
  x: start.x + share * (end.x - start.x),
  y: start.y + share * (end.y - start.y),
});

/** The least of a convex function on 0 to 1, by ternary search. */
function leastOf(measure) {
  let [low, high] = [0, 1];
  for (let round = 0; round < 45; round++) {
    const [left, right] = [(2 * low + high) / 3, (low + 2 * high) / 3];
    if (measure(left) < measure(right)) high = right;
    else low = left;
  }
  return measure(low);
}

function gapBetween(first, second) {
  const fromLine = (point) => {
    const [[start, end], length] = [second, distance(...second) || 1];
    const share = ((point.x - start.x) * (end.x - start.x) + (point.y - start.y) * (end.y - start.y)) / length ** 2;
    return distance(point, along(second, Math.max(0, Math.min(1, share))));
  };
  return leastOf((share) => fromLine(along(first, share)));
}

/** Why two robots may not be on these at once. Each is a node, or the two ends of an edge, by IDs. */
export function conflictFinder({ layout, traffic: { clearance, zones = [] } }) {
  const points = new Map(layout.nodes.map((node) => [node.id, node]));
  const lineOf = (ids) => [points.get(ids[0]), points.get(ids.at(-1))];
  const find = (first, second) => {
    const node = first.find((id) => second.includes(id));
    if (node !== undefined) return `both hold node ${node}`;
    const zone = zones.find(({ nodes }) => [first, second].every((ids) => ids.some((id) => nodes.includes(id))));
    if (zone) return `both hold zone ${zone.id}`;
    const gap = clearance > 0 ? gapBetween(lineOf(first), lineOf(second)) : 0;
    return gap < clearance - SLACK ? `may come within ${gap.toFixed(2)} m` : undefined;
  };
  const known = new Map();
  return (first, second) => {
    const key = `${first} ${second}`;
    if (!known.has(key)) known.set(key, find(first, second));
    return known.get(key);
  };
}

/**
 * The first breach in a run's moves, in words. It is stricter than the rules: while a robot drives an edge, it counts
 * as being on all of it, since a delay could leave it anywhere there.
 */
export function breachIn(plant, moves) {
  const conflictOf = conflictFinder(plant);
  const spells = [];
  for (const { id: robot, parking } of plant.robots) {
    let [node, since] = [parking, -Infinity];
    for (const { from, to, start, end } of moves.filter((move) => move.robot === robot)) {
      if (from !== node || start < since - SLACK) return `${robot} sets off from ${from}, where it is not`;
      if (!plant.layout.edges.some((edge) => edge.from === from && edge.to === to)) return `no edge ${from} ${to}`;
      spells.push({ robot, on: [node], start: since, end: start }, { robot, on: [from, to], start, end });
      [node, since] = [to, end];
    }
    spells.push({ robot, on: [node], start: since, end: Infinity });
  }
  let present = [];
  for (const spell of spells.sort((first, second) => (first.start === second.start ? 0 : first.start - second.start))) {
    if (spell.end - spell.start <= SLACK) continue;
    present = present.filter(({ end }) => end > spell.start + SLACK);
    for (const other of present) {
      const conflict = other.robot !== spell.robot && conflictOf(other.on, spell.on);
      if (conflict) return `${other.robot} and ${spell.robot} ${conflict} at ${spell.start}`;
    }
    present.push(spell);
  }
  return undefined;
}

/** For states of VDA 5050, by robot: no two vehicles may have bases that conflict, or be too close by their positions. */
export function breachAmong(conflictOf, clearance, states) {
  const vehicles = [...states].map(([robot, { lastNodeId, nodeStates, agvPosition }]) => {
    const base = [lastNodeId, ...nodeStates.filter(({ released }) => released).map(({ nodeId }) => nodeId)];
    return { robot, agvPosition, parts: base.map((node, index) => (index > 0 ? [base[index - 1], node] : [node])) };
  });
  for (const [index, first] of vehicles.entries()) {
    for (const second of vehicles.slice(0, index)) {
      const gap = distance(first.agvPosition, second.agvPosition);
      if (gap < clearance - SLACK) return `${first.robot} and ${second.robot} come within ${gap.toFixed(2)} m`;
      const conflict = first.parts
        .flatMap((part) => second.parts.map((other) => conflictOf(part, other)))
        .find(Boolean);
      if (conflict) return `${first.robot} and ${second.robot} ${conflict}`;
    }
  }
  return undefined;
}

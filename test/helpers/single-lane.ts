/**
 * One two-way lane under traffic control, 16 m long, with a station at each end and a parking place beside it for each
 * robot. `steps` is the number of its edges, and a multiple of 8.
 *
 *     A = n0 - n1 - n2 - n3 - n4 - n5 - n6 - n7 - n8 = B
 *                   p1                  p2
 */
export function singleLane({ steps = 8, name = (id) => id } = {}) {
  const along = Array.from({ length: steps + 1 }, (_, step) => ({ id: `n${step}`, x: (16 * step) / steps, y: 0 }));
  const nodes = [...along, { id: "p1", x: 4, y: -2 }, { id: "p2", x: 12, y: -2 }];
  const lanes = [
    ...along.slice(1).map(({ id }, step) => [`n${step}`, id]),
    ["p1", `n${steps / 4}`],
    ["p2", `n${(3 * steps) / 4}`],
  ].map((ends) => ends.map((id) => name(id)));
  return {
    returnHome: false,
    traffic: { clearance: 0.3, waitAtStations: false },
    stations: [
      { id: "A", node: name("n0"), loadTime: 2, unloadTime: 2 },
      { id: "B", node: name(`n${steps}`), loadTime: 2, unloadTime: 2 },
    ],
    robots: [1, 2].map((number) => ({ id: name(`R${number}`), speed: 1, parking: name(`p${number}`) })),
    layout: {
      nodes: nodes.map((node) => ({ ...node, id: name(node.id) })),
      edges: lanes.flatMap(([from, to]) => [
        { from, to },
        { from: to, to: from },
      ]),
    },
  };
}

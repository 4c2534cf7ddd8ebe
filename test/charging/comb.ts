/**
 * A corridor with a node every 10 m, and bays 5 m off it.
 *
 *   A    p1   p2   p3   p4   B
 *   n0 ─ n1 ─ n2 ─ n3 ─ n4 ─ n5
 *        c1             c2
 *
 * From A to B it is 60 m. A metre takes a tenth of a point, and a second on a charger gives a fifth.
 */
export function comb({ charges = [100], chargers = 1, battery = {}, ...rest } = {}) {
  const corridor = [0, 1, 2, 3, 4, 5].map((index) => ({ id: `n${index}`, x: 10 * index, y: 0 }));
  const bays = [
    ...["A", "p1", "p2", "p3", "p4", "B"].map((id, index) => ({ id, x: 10 * index, y: 5 })),
    ...[1, 4].map((index, number) => ({ id: `c${number + 1}`, x: 10 * index, y: -5 })),
  ];
  const lanes = [
    ...corridor.slice(1).map(({ id }, index) => [`n${index}`, id]),
    ...bays.map(({ id, x }) => [`n${x / 10}`, id]),
  ];
  return {
    returnHome: false,
    stations: ["A", "B"].map((id) => ({ id, node: id, loadTime: 5, unloadTime: 5 })),
    robots: charges.map((charge, index) => ({
      ...{ id: `R${index + 1}`, speed: 1, parking: `p${index + 1}` },
      battery: { range: 1000, chargeTime: 500, charge, ...battery },
    })),
    chargers: [1, 2].slice(0, chargers).map((number) => ({ id: `C${number}`, node: `c${number}` })),
    layout: {
      nodes: [...corridor, ...bays],
      edges: lanes.flatMap(([from, to]) => [
        { from, to },
        { from: to, to: from },
      ]),
    },
    ...rest,
  };
}

export const THERE = { from: "A", station: "B" };
export const BACK = { from: "B", station: "A" };

/** To and fro, one every `interval` seconds. */
export function shuttle(count, interval, first = 0) {
  return Array.from({ length: count }, (_, index) => ({ at: first + index * interval, ...(index % 2 ? BACK : THERE) }));
}

/** For `describe.each`. */
export const CONTROLS = [
  ["without traffic control", {}],
  ["under traffic control", { traffic: { clearance: 1 } }],
];

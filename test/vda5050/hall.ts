/**
 * A one-way ring of 60 m, with the loading station and S1 in bays, S2 on the ring itself, and three parking places.
 *
 *        L           S1
 *   a ───┴──▶ b ▶ c ──┴──▶ d
 *   ▲ P1 P2 P3             ▼
 *   g ◀── f ◀─── S2 ◀───── e
 */
export function hall({ robots = 2, vda5050 = {} } = {}) {
  const points = {
    ...{ a: [0, 10], L: [3, 14], b: [6, 10], c: [14, 10], S1: [17, 14], d: [20, 10] },
    ...{ e: [20, 0], S2: [12, 0], f: [6, 0], g: [0, 0], P1: [-2, 5], P2: [0, 5], P3: [2, 5] },
  };
  const ways = ["a b c d e S2 f g", "a L b", "c S1 d", "g P1 a", "g P2 a", "g P3 a"].map((way) => way.split(" "));
  return {
    loadingStations: [{ id: "L1", node: "L", loadTime: 3 }],
    stations: ["S1", "S2"].map((id) => ({ id, node: id, unloadTime: 3 })),
    robots: [1, 2, 3].slice(0, robots).map((number) => ({ id: `R${number}`, speed: 2, parking: `P${number}` })),
    vda5050,
    layout: {
      nodes: Object.entries(points).map(([id, [x, y]]) => ({ id, x, y })),
      edges: ways.flatMap((way) => way.slice(1).map((to, index) => ({ from: way[index], to }))),
    },
  };
}

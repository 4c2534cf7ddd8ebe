/**
 * A one-way loop, with both stations on it.
 *
 *   d ◀────── S1 ◀── c
 *   ▼                ▲
 *   P1 ─▶ a ─▶ L ──▶ b
 *   P2 ───▲
 */
export function loop({ robots = 1, ...rest } = {}) {
  const points = { P1: [0, 0], P2: [0, -4], a: [8, 0], L: [16, 0], b: [24, 0], c: [24, 10], S1: [16, 10], d: [0, 10] };
  const ways = ["P1 a L b c S1 d P1", "d P2 a"].map((way) => way.split(" "));
  return {
    loadingStations: [{ id: "L1", node: "L", loadTime: 3 }],
    stations: [{ id: "S1", node: "S1", unloadTime: 3 }],
    robots: [1, 2].slice(0, robots).map((number) => ({ id: `R${number}`, speed: 2, parking: `P${number}` })),
    layout: {
      nodes: Object.entries(points).map(([id, [x, y]]) => ({ id, x, y })),
      edges: ways.flatMap((way) => way.slice(1).map((to, index) => ({ from: way[index], to }))),
    },
    ...rest,
  };
}

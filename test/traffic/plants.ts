/**
 * A plant under traffic control. `points` gives each node's position. A way such as "a b c" joins its nodes both ways,
 * and one such as "> a b c" one way. A station or a robot is named with its node.
 */
export function hallOf({ points, ways, stations, robots, speed = 1, handling = 2, traffic = {}, ...rest }) {
  const edges = ways.flatMap((way) => {
    const nodes = way.replace("> ", "").split(" ");
    const onward = nodes.slice(1).map((to, index) => ({ from: nodes[index], to }));
    return way.startsWith(">") ? onward : [...onward, ...onward.map(({ from, to }) => ({ from: to, to: from }))];
  });
  return {
    returnHome: false,
    traffic: { clearance: 1, ...traffic },
    stations: Object.entries(stations).map(([id, node]) => ({ id, node, loadTime: handling, unloadTime: handling })),
    robots: Object.entries(robots).map(([id, parking]) => ({ id, speed, parking })),
    layout: { nodes: Object.entries(points).map(([id, [x, y]]) => ({ id, x, y })), edges },
    ...rest,
  };
}

/**
 * Two ways between two dead ends. The upper is 16 m longer.
 *
 *             u ─────── v
 *             │         │
 *     A = a ─ b ── m ── c ─ d = B
 *             │         │
 *             p1        p2
 */
export function twoWays(more = {}) {
  return hallOf({
    points: {
      a: [0, 0],
      b: [4, 0],
      m: [8, 0],
      c: [12, 0],
      d: [16, 0],
      u: [4, 8],
      v: [12, 8],
      p1: [4, -4],
      p2: [12, -4],
    },
    ways: ["a b m c d", "b u v c", "b p1", "c p2"],
    stations: { A: "a", B: "d" },
    robots: { R1: "p1", R2: "p2" },
    ...more,
  });
}

/** An open grid of 2 m with a station on each node of the middle row, and robots parked along the lowest. */
export function openGrid({ columns = 9, robots = 3, ...more } = {}) {
  const xs = [...Array(columns).keys()];
  const ys = [0, 1, 2, 3];
  const at = (x, y) => `${x}/${y}`;
  return hallOf({
    points: Object.fromEntries(xs.flatMap((x) => ys.map((y) => [at(x, y), [2 * x, 2 * y]]))),
    ways: [...ys.map((y) => xs.map((x) => at(x, y)).join(" ")), ...xs.map((x) => ys.map((y) => at(x, y)).join(" "))],
    stations: Object.fromEntries(xs.map((x) => [`S${x}`, at(x, 2)])),
    robots: Object.fromEntries(xs.slice(0, robots).map((x) => [`R${x + 1}`, at(x, 0)])),
    ...more,
  });
}

/** One two-way lane with a bay on each side of each node: six to park in, and six stations. */
export function oneLane(robots) {
  const six = [0, 1, 2, 3, 4, 5];
  return hallOf({
    points: Object.fromEntries(
      six.flatMap((x) => [
        [`n${x}`, [3 * x, 0]],
        [`p${x}`, [3 * x, -2]],
        [`s${x}`, [3 * x, 2]],
      ]),
    ),
    ways: [six.map((x) => `n${x}`).join(" "), ...six.map((x) => `p${x} n${x} s${x}`)],
    stations: Object.fromEntries(six.map((x) => [`S${x}`, `s${x}`])),
    robots: Object.fromEntries(six.slice(0, robots).map((x) => [`R${x + 1}`, `p${x}`])),
    speed: 2,
    handling: 6,
    traffic: { clearance: 1.5 },
  });
}

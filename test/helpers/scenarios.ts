import fc from "fast-check";

const amount = (min, max) => fc.integer({ min: min * 4, max: max * 4 }).map((quarters) => quarters / 4);
const named = (prefix, entries) => entries.map((entry, index) => ({ id: `${prefix}${index + 1}`, ...entry }));
const idOf = (entries) => fc.constantFrom(...entries.map(({ id }) => id));

/** Small plants of every kind: several loading stations, legs of different lengths, times of zero. */
export const anyPlant = fc
  .array(fc.record({ loadTime: amount(0, 10) }), { minLength: 1, maxLength: 3 })
  .map((entries) => named("L", entries))
  .chain((loadingStations) => {
    const legs = fc.record({ out: amount(0, 60), back: amount(0, 60) });
    const distance = fc.oneof(
      amount(0, 60),
      fc.record(Object.fromEntries(loadingStations.map(({ id }) => [id, legs]))),
    );
    const stations = fc.array(fc.record({ distance, unloadTime: amount(0, 20) }), { minLength: 1, maxLength: 4 });
    const robots = fc.array(fc.record({ speed: amount(0.25, 3), home: idOf(loadingStations) }), {
      minLength: 1,
      maxLength: 4,
    });
    return fc.record({
      loadingStations: fc.constant(loadingStations),
      stations: stations.map((entries) => named("S", entries)),
      robots: robots.map((entries) => named("R", entries)),
    });
  });

export function anyOrders(plant, maxLength = 25) {
  const order = fc.record({
    at: amount(0, 400),
    station: idOf(plant.stations),
    from: idOf(plant.loadingStations),
    priority: fc.constantFrom(0, 0, 0, 1, -1),
  });
  return fc.array(order, { minLength: 1, maxLength, size: "max" }).map((orders) => named("O", orders));
}

function anyFault(plant) {
  const period = fc.tuple(amount(0, 400), amount(1, 300)).map(([from, length]) => ({ from, until: from + length }));
  const kind = fc.oneof(
    fc.record({ kind: fc.constant("slowdown"), robot: idOf(plant.robots), factor: amount(0.25, 1) }),
    fc.record({ kind: fc.constant("obstacle"), station: idOf(plant.stations), factor: amount(1, 3) }),
    fc.record({ kind: fc.constant("stop"), robot: idOf(plant.robots), reported: fc.boolean() }),
  );
  return fc.tuple(kind, period).map(([what, when]) => ({ ...what, ...when }));
}

export const anyScenario = anyPlant.chain((plant) =>
  fc.record({
    plant: fc.constant(plant),
    orders: anyOrders(plant),
    faults: fc.array(anyFault(plant), { maxLength: 3 }),
    stationOrder: fc.constantFrom("arrival", "dispatch"),
    foresight: fc.boolean(),
    travelNoise: fc.constantFrom(0, 0, 0.2),
  }),
);

/** One loading station, with loading and unloading of 5 s each. */
export function simplePlant({ speeds = [1], distances = [30], ...rest } = {}) {
  return {
    loadingStations: [{ id: "L1", loadTime: 5 }],
    stations: named(
      "S",
      distances.map((distance) => ({ distance, unloadTime: 5 })),
    ),
    robots: named(
      "R",
      speeds.map((speed) => ({ speed })),
    ),
    ...rest,
  };
}

/** All but the paper's four. */
export const LIVE_POLICIES = ["adaptive", "fifo", "nearest", "earliest-finish", "matching"];

/** Machines A, B, C… along one aisle, at these metres. Each loads and unloads in 5 s, and robots wait at A. */
export function aisle(metres = [0, 100, 200], robots = [{ id: "R1", speed: 1 }]) {
  const stations = metres.map((x, index) => ({
    id: "ABCDEFGH"[index],
    position: { x, y: 0 },
    loadTime: 5,
    unloadTime: 5,
  }));
  return { returnHome: false, stations, robots };
}

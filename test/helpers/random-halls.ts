// Seeded plants and orders with every key for whole halls.

const LOADS = ["pallet", "box"];
const pick = (random, list) => list[random.index(list.length)];
const maybe = (random, chance, fields) => (random.uniform() < chance ? fields() : {});

/** A one-way ring with a bay for each place and each parking place, and short cuts that not every type may take. */
function ringLayout(random, bays) {
  const count = bays.length + 1 + random.index(3);
  const pointAt = (index, radius) => {
    const angle = (2 * Math.PI * index) / count;
    return { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
  };
  const ring = Array.from({ length: count }, (_, index) => ({ id: `n${index}`, ...pointAt(index, 8) }));
  const nodes = [...ring, ...bays.map(({ id }, index) => ({ id, ...pointAt(index + 0.5, 11) }))];
  const edges = [
    ...ring.map(({ id }, index) => ({
      from: id,
      to: `n${(index + 1) % count}`,
      ...maybe(random, 0.2, () => ({ maxSpeed: 0.7 })),
    })),
    ...bays.flatMap(({ id, types }, index) => [
      { from: `n${index}`, to: id, ...(types && { types }) },
      { from: id, to: `n${index + 1}` },
    ]),
    ...ring
      .slice(2, 2 + random.index(3))
      .map(({ id }) => ({ from: id, to: "n0", ...maybe(random, 0.5, () => ({ types: ["tug"] })) })),
  ];
  return { nodes, edges };
}

export function randomHall(random, { needsLayout = false } = {}) {
  const seconds = () => random.index(6);
  const stations = Array.from({ length: 2 + random.index(3) }, (_, index) => ({
    id: `S${index}`,
    unloadTime: seconds(),
    ...maybe(random, index === 0 ? 1 : 0.7, () => ({ loadTime: seconds() })),
  }));
  const loadingStations = Array.from({ length: random.index(2) }, () => ({
    id: "L",
    loadTime: seconds(),
    ...maybe(random, 0.5, () => ({ unloadTime: seconds() })),
  }));
  const robots = [
    { id: "F", speed: 0.5 + random.index(4) / 2, type: "forklift" },
    {
      id: "T",
      count: 1 + random.index(2),
      speed: 1.5,
      type: "tug",
      ...maybe(random, 0.5, () => ({ carries: ["box"] })),
    },
  ].slice(0, random.uniform() < 0.1 ? 1 : 2);
  const plant = { returnHome: random.uniform() < 0.25, loadingStations, stations, robots };
  const places = [...loadingStations, ...stations];
  if (!needsLayout && random.uniform() < 0.4) {
    for (const place of places) place.position = { x: random.index(30), y: random.index(30) };
    return plant;
  }
  for (const place of places) place.node = `at ${place.id}`;
  const parkingPlaces = ["p1", "p2", "p3"];
  const bays = [
    ...places.map(({ node }) => ({ id: node, ...maybe(random, 0.15, () => ({ types: ["forklift"] })) })),
    ...parkingPlaces.map((id) => ({ id })),
  ];
  return { ...plant, parkingPlaces, layout: ringLayout(random, bays) };
}

/** The forklift can carry each of them. An order follows only one that was placed before it. */
export function randomOrders(random, plant, count, period) {
  const places = [...plant.loadingStations, ...plant.stations];
  const times = Array.from({ length: count }, () => random.uniform() * period).sort((first, second) => first - second);
  return times.map((at, index) => {
    const from = pick(
      random,
      places.filter(({ loadTime }) => loadTime !== undefined),
    ).id;
    const station = pick(
      random,
      places.filter(({ id, unloadTime }) => unloadTime !== undefined && id !== from),
    ).id;
    const booking = maybe(random, 0.2, () => ({ notBefore: at + random.uniform() * 200 }));
    return {
      ...{ id: `O${index}`, at, from, station, priority: pick(random, [0, 0, 0, 1, -1]), ...booking },
      ...maybe(random, 0.4, () => ({ load: pick(random, LOADS) })),
      ...maybe(random, 0.1, () => ({ onlyRobot: "F" })),
      ...maybe(random, 0.3, () => ({ due: (booking.notBefore ?? at) + random.uniform() * 200 })),
      ...maybe(random, index > 0 ? 0.25 : 0, () => ({ after: `O${random.index(index)}` })),
    };
  });
}

export function randomFaults(random, robots, period) {
  return robots.flatMap((robot) => {
    const from = random.uniform() * period * 0.7;
    const when = { robot, from, until: from + 1 + random.uniform() * (period - from) };
    return pick(random, [
      [],
      { kind: "slowdown", factor: 0.3, ...when },
      { kind: "stop", reported: random.uniform() < 0.5, ...when },
    ]);
  });
}

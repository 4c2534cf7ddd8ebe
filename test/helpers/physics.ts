import { expect } from "vitest";

const SLACK = 1e-6;

function expectNoOverlap(trips, keyOf, spanOf) {
  for (const key of new Set(trips.map(keyOf))) {
    const spans = trips.filter((trip) => keyOf(trip) === key).map(spanOf);
    spans.sort(([startA, endA], [startB, endB]) => startA - startB || endA - endB);
    for (let index = 1; index < spans.length; index++) {
      expect(spans[index][0], `two at once at ${key}`).toBeGreaterThanOrEqual(spans[index - 1][1] - SLACK);
    }
  }
}

/** Goes by the plant file alone, and shares no code with the model. `fastest` is the least share of a nominal leg. */
export function expectPhysicallyPossible(plant, trips, { fastest = 1 } = {}) {
  const find = (list, id) => list.find((entry) => entry.id === id);
  const metres = (station, loading, leg) => {
    const { distance } = find(plant.stations, station);
    return distance[loading]?.[leg] ?? distance[loading] ?? distance;
  };
  const homeOf = (robot) => find(plant.robots, robot).home ?? plant.loadingStations[0].id;
  const seconds = (robot, way) => (way / find(plant.robots, robot).speed) * fastest;
  const approach = ({ robot, from }) => {
    const ways = plant.stations.map(({ id }) => metres(id, homeOf(robot), "out") + metres(id, from, "back"));
    const direct = (one, other) => find(plant.loadingStations, one).distance?.[other];
    const way = direct(from, homeOf(robot)) ?? direct(homeOf(robot), from) ?? Math.min(...ways);
    return from === homeOf(robot) ? 0 : seconds(robot, way);
  };
  const loadTime = ({ from }) => find(plant.loadingStations, from).loadTime;
  const unloadTime = ({ station }) => find(plant.stations, station).unloadTime;

  expect(new Set(trips.map(({ order }) => order)).size).toBe(trips.length);
  for (const trip of trips) {
    const { robot, from, station, at, loadStart, delivered, returned } = trip;
    const leastToDeliver = loadTime(trip) + seconds(robot, metres(station, from, "out")) + unloadTime(trip);
    expect(loadStart).toBeGreaterThanOrEqual(at + approach(trip) - SLACK);
    expect(delivered).toBeGreaterThanOrEqual(loadStart + leastToDeliver - SLACK);
    expect(returned).toBeGreaterThanOrEqual(delivered + seconds(robot, metres(station, homeOf(robot), "back")) - SLACK);
  }
  expectNoOverlap(
    trips,
    ({ robot }) => robot,
    (trip) => [trip.loadStart - approach(trip), trip.returned],
  );
  expectNoOverlap(
    trips,
    ({ from }) => from,
    (trip) => [trip.loadStart, trip.loaded ?? trip.loadStart + loadTime(trip)],
  );
  expectNoOverlap(
    trips,
    ({ station }) => station,
    (trip) => [trip.delivered - unloadTime(trip), trip.delivered],
  );
}

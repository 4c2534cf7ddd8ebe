import assert from "node:assert/strict";

const SLACK = 1e-6;

// Judges a run by the scenario file alone, and shares no code with the product.

function robotsOf({ robots, parkingPlaces = [], loadingStations, stations }) {
  const home = [...loadingStations, ...stations].find(({ loadTime }) => loadTime !== undefined);
  return robots
    .flatMap(({ count, ...robot }) =>
      count ? Array.from({ length: count }, (_, n) => ({ ...robot, id: robot.id + (n + 1) })) : robot,
    )
    .map((robot, index) => ({ ...robot, start: parkingPlaces[index] ?? home.id }));
}

/** The least seconds for one move, or Infinity if the robot may not make it. */
function leastSeconds({ layout, loadingStations, stations }, robot, { from, to }) {
  const points = layout?.nodes ?? [...loadingStations, ...stations].map(({ id, position }) => ({ id, ...position }));
  const [start, end] = [from, to].map((id) => points.find((point) => point.id === id));
  const metres = Math.hypot(end.x - start.x, end.y - start.y);
  const edges = layout?.edges.filter((edge) => edge.from === from && edge.to === to) ?? [{}];
  const open = edges.filter(({ types }) => types?.includes(robot.type) ?? true);
  return Math.min(...open.map(({ maxSpeed = Infinity }) => metres / Math.min(robot.speed, maxSpeed)));
}

/** Returns the times for which the robot stood on each node. */
function checkMoves(plant, robot, moves) {
  const stays = [{ node: robot.start, from: 0, until: Infinity }];
  for (const move of moves.filter((each) => each.robot === robot.id)) {
    const last = stays.at(-1);
    assert.ok(last.node === move.from && move.start >= last.from - SLACK, `${robot.id} jumps to ${move.from}`);
    assert.ok(
      move.end - move.start >= leastSeconds(plant, robot, move) - SLACK,
      `${robot.id} cannot drive ${JSON.stringify(move)}`,
    );
    last.until = move.start;
    stays.push({ node: move.to, from: move.end, until: Infinity });
  }
  return stays;
}

function checkOneAtATime(spells) {
  for (const [index, one] of spells.entries()) {
    for (const other of spells.slice(0, index)) {
      const overlap = Math.min(one.until, other.until) - Math.max(one.from, other.from);
      assert.ok(one.who !== other.who || overlap <= SLACK, `${one.who} has two loads at ${one.from}`);
    }
  }
}

export function checkRun({ plant, orders }, { trips, moves, late }) {
  const robots = robotsOf(plant).map((robot) => ({ ...robot, stays: checkMoves(plant, robot, moves) }));
  const places = [...plant.loadingStations, ...plant.stations];
  const tripOf = (id) => trips.find(({ order }) => order === id);
  assert.equal(trips.length, orders.length);
  const spells = orders.flatMap((order) => {
    const { robot: carrier, loadStart, loaded, delivered, returned } = tripOf(order.id);
    const robot = robots.find(({ id }) => id === carrier);
    const [source, target] = [order.from, order.station].map((id) => places.find((place) => place.id === id));
    const standsAt = ({ id, node = id }, from, until) =>
      robot.stays.some((stay) => stay.node === node && stay.from <= from + SLACK && stay.until >= until - SLACK);
    const earliest = Math.max(order.at, order.notBefore ?? 0, tripOf(order.after)?.delivered ?? 0);
    assert.ok(loadStart >= earliest - SLACK, `${order.id} is loaded too early`);
    assert.ok(
      loaded >= loadStart + source.loadTime - SLACK && standsAt(source, loadStart, loaded),
      `${order.id} is not loaded at ${source.id}`,
    );
    assert.ok(
      standsAt(target, delivered - target.unloadTime, delivered),
      `${order.id} is not unloaded at ${target.id}`,
    );
    assert.ok(carrier === (order.onlyRobot ?? carrier), `${order.id} is not for ${carrier}`);
    assert.ok(!order.load || (robot.carries?.includes(order.load) ?? true), `${carrier} cannot carry ${order.id}`);
    assert.ok(
      plant.returnHome ? standsAt({ id: robot.start }, returned, returned) : returned === delivered,
      `${order.id} ends elsewhere`,
    );
    return [
      { who: carrier, from: loadStart, until: returned },
      { who: source.id, from: loadStart, until: loaded },
      { who: target.id, from: delivered - target.unloadTime, until: delivered },
    ];
  });
  checkOneAtATime(spells);
  assert.equal(late, orders.filter(({ id, due = Infinity }) => tripOf(id).delivered > due + SLACK).length);
}

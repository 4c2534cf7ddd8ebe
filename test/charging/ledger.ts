// The rules for batteries. It imports nothing, and sees only the plant file, what moved and who charged.

const SLACK = 1e-6;

/** By robot, the least charge that it had, in percent. `shareOfRange` is what batteries truly have. */
export function lowestCharges(plant, { moves, charges, trips }, shareOfRange = 1) {
  const points = new Map(plant.layout.nodes.map((node) => [node.id, node]));
  const metresOf = ({ from, to }) =>
    Math.hypot(points.get(to).x - points.get(from).x, points.get(to).y - points.get(from).y);
  const lastDelivery = Math.max(...trips.map(({ delivered }) => delivered));
  const lowestOf = ({ id, battery: { range, chargeTime, standby = Infinity, charge = 100 } }) => {
    const spells = [...moves, ...charges]
      .filter(({ robot }) => robot === id)
      .sort((first, second) => first.end - second.end);
    let [level, now, lowest] = [charge, 0, charge];
    for (const spell of spells) {
      level -= (100 * ((spell.charger ? spell.start : spell.end) - now)) / standby;
      if (!spell.charger) level -= (100 * metresOf(spell)) / (range * shareOfRange);
      lowest = Math.min(lowest, level);
      if (spell.charger) level = Math.min(100, level + (100 * (spell.end - spell.start)) / chargeTime);
      now = spell.end;
    }
    return Math.min(lowest, level - (100 * Math.max(0, lastDelivery - now)) / standby);
  };
  return Object.fromEntries(plant.robots.filter(({ battery }) => battery).map((robot) => [robot.id, lowestOf(robot)]));
}

/** The first charge that could not have happened, in words. */
export function impossibleCharge(plant, { moves, charges }) {
  for (const [index, { robot, charger, start, end }] of charges.entries()) {
    const own = moves.filter((move) => move.robot === robot);
    const node =
      own.findLast((move) => move.end <= start + SLACK)?.to ?? plant.robots.find(({ id }) => id === robot).parking;
    if (node !== plant.chargers.find(({ id }) => id === charger).node)
      return `${robot} is not at ${charger} at ${start}`;
    if (own.some((move) => move.end > start + SLACK && move.start < end - SLACK))
      return `${robot} drives as it charges`;
    const rival = charges.slice(0, index).find((other) => other.charger === charger && other.end > start + SLACK);
    if (rival) return `${robot} and ${rival.robot} both use ${charger} at ${start}`;
  }
  return undefined;
}

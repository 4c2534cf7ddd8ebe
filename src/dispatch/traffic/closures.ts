import type { Between } from "../../model/floor/traffic-rules.ts";
import { quote } from "../../support/wording.ts";
import type { Draft } from "../draft.ts";
import type { Refusal } from "../messages.ts";
import { type Closure, trafficOf } from "./state.ts";

/** No further move on the lane is released. One that has been is still driven. */
export function closeLane(draft: Draft, closure: Closure): void {
  trafficOf(draft.model).floor.lanes.indexOf(closure.between);
  const { closures } = draft.state.traffic;
  if (closures.some(({ id }) => id === closure.id)) return;
  draft.updateTraffic({ closures: [...closures, closure] });
  draft.changes.push({ type: "closure", closure, isClosed: true });
}

export function openLane(draft: Draft, id: string): Refusal | undefined {
  const { closures } = draft.state.traffic;
  const closure = closures.find((each) => each.id === id);
  if (!closure) return `There is no closure ${quote(id)}.`;
  draft.updateTraffic({ closures: closures.filter((each) => each !== closure) });
  draft.changes.push({ type: "closure", closure, isClosed: false });
  return undefined;
}

/** The simulated plant names all the lanes that its faults close, so a report may be repeated. */
export function followFaults(draft: Draft, closed: readonly Between[]): void {
  const closures = closed.map((between) => ({ id: `fault-${between.join("-")}`, between, isFault: true }));
  for (const { id, isFault } of draft.state.traffic.closures) {
    if (isFault && !closures.some((closure) => closure.id === id)) openLane(draft, id);
  }
  for (const closure of closures) closeLane(draft, closure);
}

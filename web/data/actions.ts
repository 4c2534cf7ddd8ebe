import { idOfRepeat } from "../../src/model/ids.ts";
import type { ClosureView } from "../../src/server/views/traffic.ts";
import type { OrderView } from "../../src/server/views/views.ts";
import { confirmed } from "../ui/dialogs.tsx";
import { notify } from "../ui/notices.tsx";
import { at, call, get, Refused, request } from "./api.ts";
import { type Between, laneName } from "./lanes.ts";
import { announce } from "./refresh.ts";
import type { Robot } from "./snapshot.ts";

/** Undefined if it failed; the user has then been told why. */
export async function act<Answer>(
  method: "GET" | "POST" | "DELETE",
  path: string,
  body?: object,
): Promise<Answer | undefined> {
  try {
    return await call<Answer>(method, path, body);
  } catch (error) {
    const unknown = "The server did not answer. Check whether this took effect before you try again.";
    notify("alarm", error instanceof Refused ? error.message : unknown);
    return undefined;
  } finally {
    announce("action");
  }
}

export async function cancelOrder({ id, status, robot, from, station }: OrderView): Promise<void> {
  const isMeant = await confirmed({
    title: `Cancel order ${id}?`,
    text:
      status === "carrying" ? `${robot} will take the load back to ${from}.` : `Nothing will go to ${station} for it.`,
    yes: "Cancel the order",
    no: "Keep it",
  });
  const order = isMeant && (await act<OrderView>("POST", at`orders/${id}/cancel`));
  if (order) notify("good", order.cancelling ? `Cancelling ${id}: ${order.cancelling}.` : `Order ${id} is cancelled.`);
}

export async function prioritise({ id }: OrderView, priority: number): Promise<void> {
  const order = await act<OrderView>("POST", at`orders/${id}/priority`, { priority });
  if (order) notify("good", `Order ${id} now has priority ${order.priority}.`);
}

/** One that is out already is so because it may hold a load, and this makes the dispatcher forget that. */
export async function disableRobot({ id, inService }: Robot): Promise<void> {
  const takeOut = {
    title: `Take ${id} out of service?`,
    text: "It finishes the trip that it is on, and gets no more orders until you put it back.",
    yes: "Take it out",
    no: "Leave it in",
  };
  const keepOut = {
    title: `Keep ${id} out of service?`,
    text: `It may still hold a load, and no alarm will remind you. Do this only once you have seen that ${id} is empty.`,
    yes: "It is empty",
    no: "Not yet",
  };
  if (await confirmed(inService ? takeOut : keepOut)) await act("POST", at`robots/${id}/disable`);
}

export async function enableRobot({ id, alarm, isCleared }: Robot): Promise<void> {
  const place = isCleared ? ", and stands on its parking place or where it reports that it is" : "";
  const question = {
    title: `Put ${id} back into service?`,
    text: `It may still hold a load. Do this only once you have seen that ${id} is empty${place}. It may drive off at once.`,
    yes: "It is empty",
    no: "Leave it out",
  };
  // A fault or a silence is the graver kind, but its alarm still has the order that failed on the robot.
  const mayHoldLoad = alarm?.robot === id && (alarm.kind === "robot-may-hold-load" || alarm.failedCount > 0);
  if (!mayHoldLoad || (await confirmed(question))) await act("POST", at`robots/${id}/enable`);
}

/** The order itself or its repeat, whichever has been delivered or still may be. */
async function standInFor(id: string): Promise<string | undefined> {
  const order = await get<OrderView>(at`orders/${id}`).catch(() => undefined);
  if (!order || order.status === "cancelled") return undefined;
  if (order.status !== "failed") return id;
  return idOfRepeat(id) === id ? undefined : standInFor(idOfRepeat(id));
}

export async function repeatOrder(id: string): Promise<void> {
  const failed = await act<OrderView>("GET", at`orders/${id}`);
  if (!failed) return;
  const { from, station, priority, load, onlyRobot } = failed;
  const [again, after] = [idOfRepeat(id), failed.after && (await standInFor(failed.after))];
  const sequence = after
    ? ` It is loaded only once order ${after} has been delivered.`
    : failed.after && ` It will not wait for order ${failed.after}. If it must, order that one again first.`;
  const isMeant = await confirmed({
    title: `Order ${id} again?`,
    text: `A robot will fetch a load from ${from} and take it to ${station}, as order ${again}. See first that the load is at ${from}.${sequence ?? ""}`,
    yes: "Place the order",
    no: "Not now",
  });
  const order =
    isMeant && (await act("POST", "orders", { id: again, from, station, priority, load, onlyRobot, after }));
  if (order) notify("good", `Order ${again} to ${station} is placed.`);
}

export async function clearRobot({ id, order }: Robot): Promise<void> {
  const fate =
    order === undefined ? "" : ` Order ${order} fails if ${id} may have loaded it, and else is given out again.`;
  const isMeant = await confirmed({
    title: `Clear ${id} off the lanes?`,
    text: `Do this only once ${id} has been moved off the lanes. All that it holds is freed, and other robots will drive where it stood.${fate}`,
    yes: "It is off the lanes",
    no: "Leave it",
  });
  if (isMeant && (await act("POST", at`robots/${id}/clear`))) notify("good", `${id} is cleared off the lanes.`);
}

export async function closeLane(between: Between): Promise<void> {
  if (await act("POST", "closures", { between }))
    notify("good", `The lane ${laneName(between)} is closed. A robot to which it was released still drives it.`);
}

export async function openLane({ id }: Pick<ClosureView, "id">): Promise<void> {
  await act("DELETE", at`closures/${id}`);
}

/** Through fetch, since a link cannot send a token. */
export async function download(path: string, file: string): Promise<void> {
  try {
    const href = URL.createObjectURL(await (await request(path)).blob());
    Object.assign(document.createElement("a"), { href, download: file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  } catch (error) {
    notify("alarm", error instanceof Refused ? error.message : "The download broke off. Try it again.");
  }
}

import type { ClosureView } from "../../src/server/views/traffic.ts";
import type { OrderView } from "../../src/server/views/views.ts";
import { confirmed } from "../ui/dialogs.tsx";
import { notify } from "../ui/notices.tsx";
import { at, call, Refused, request } from "./api.ts";
import { type Between, laneName } from "./lanes.ts";
import { announce } from "./refresh.ts";
import type { Robot } from "./snapshot.ts";

/** Undefined if it failed; the user has then been told why. */
export async function act<Answer>(method: "POST" | "DELETE", path: string, body?: object): Promise<Answer | undefined> {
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

export async function prioritise({ id, priority }: OrderView): Promise<void> {
  const order = await act<OrderView>("POST", at`orders/${id}/priority`, { priority: priority + 1 });
  if (order) notify("good", `Order ${id} now has priority ${order.priority}.`);
}

export async function toggleService({ id, inService }: Robot): Promise<void> {
  const question = {
    title: `Take ${id} out of service?`,
    text: "It finishes the trip that it is on, and gets no more orders until you put it back.",
    yes: "Take it out",
    no: "Leave it in",
  };
  if (inService && !(await confirmed(question))) return;
  await act("POST", at`robots/${id}/${inService ? "disable" : "enable"}`);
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

export async function putBack({ id }: Robot): Promise<void> {
  await act("POST", at`robots/${id}/enable`);
}

export async function closeLane(between: Between): Promise<void> {
  if (await act("POST", "closures", { between }))
    notify("good", `The lane ${laneName(between)} is closed. A robot to which it was released still drives it.`);
}

export async function openLane({ id }: ClosureView): Promise<void> {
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

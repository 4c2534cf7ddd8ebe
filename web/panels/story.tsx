import type { OrderView } from "../../src/server/views/views.ts";
import { act } from "../data/actions.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { useFresh } from "../data/use-fresh.ts";
import { counted, percent, relative } from "../ui/format.ts";
import { drawer } from "../ui/navigation.ts";
import { Action, Card } from "../ui/parts.tsx";
import { FactoryStory } from "./factory-story.tsx";
import { type Fault, faultsOf } from "./simulation-drawer.tsx";
import { Step } from "./story-step.tsx";

const SLOWDOWN = 0.4;
const ORDERS_TO_JUDGE_BY = 3;

type Slowdown = Extract<Fault, { kind: "slowdown" }>;

/** Follows a simulated slowdown from its start to its consequences. Each step is ticked by what has really happened. */
export function Story(present: Snapshot) {
  const fault = faultsOf(present.status).findLast(
    (each): each is Slowdown => each.kind === "slowdown" && each.factor < 1,
  );
  const story = present.status.simulation?.story;
  if (story && !story.breakdown?.isOver && !fault) return <FactoryStory {...present} story={story} />;
  return fault ? <Consequences {...present} fault={fault} /> : <Invitation {...present} />;
}

function Invitation({ robots, status }: Snapshot) {
  const healthy = robots.filter(({ flag }) => !flag);
  const { id } = (healthy.length > 0 ? healthy : robots).reduce((best, robot) =>
    robot.nominalSpeed > best.nominalSpeed ? robot : best,
  );
  const { orderInterval, easyInterval } = status.simulation ?? {};
  const begin = async () => {
    const fault = await act("POST", "faults", { kind: "slowdown", robot: id, factor: SLOWDOWN });
    if (fault && orderInterval === null) await act("POST", "simulation", { orderInterval: easyInterval });
  };
  return (
    <Card title="Break a robot" note="Simulation" class="story">
      <p class="lead">
        Slow {id} to {percent(SLOWDOWN)} of its speed{orderInterval === null && ", with random orders coming in"}.
        Nobody tells the dispatcher: it has to find out from the trips.
      </p>
      <Action class="simulated" run={begin}>
        Slow {id} down
      </Action>
    </Card>
  );
}

function Consequences({ status, robots, fault }: Snapshot & { fault: Slowdown }) {
  const { id, robot, factor, from = 0 } = fault;
  const latest = useFresh<{ orders: OrderView[] }>(
    `orders?sort=newest&limit=${Math.min(500, Math.max(30, 3 * robots.length))}`,
  );
  const finding = status.estimates.findings.find((each) => each.robot === robot && each.kind !== "battery");
  const given = (latest?.orders ?? []).filter(
    (order) => finding && order.robot !== undefined && order.at > finding.since,
  );
  const others = given.filter((order) => order.robot !== robot);
  const hasBegun = status.now >= from;
  const isSpared = given.length >= ORDERS_TO_JUDGE_BY && 1 - others.length / given.length < 1 / robots.length;
  const explain = () => {
    drawer.value = others[0] && { order: others[0].id };
  };
  const repair = (
    <Action class="simulated" run={() => act("DELETE", `faults/${id}`)}>
      Repair {robot}
    </Action>
  );
  return (
    <Card title="A robot goes slow" note="Simulation" class="story" tools={repair}>
      <ol class="steps">
        <Step isDone={hasBegun} title={`${robot} slows to ${percent(factor)} of its speed`}>
          {hasBegun ? "Nobody tells the dispatcher." : `This begins ${relative(from - status.now)}.`}
        </Step>
        <Step isDone={finding !== undefined} title="The dispatcher names it">
          {finding
            ? `It found out by timing ${robot}'s drives.`
            : `It will have timed ${robot} after the next slow trip.`}
        </Step>
        <Step isDone={isSpared} title="The work goes elsewhere">
          {given.length === 0
            ? "Orders are planned on learned speeds."
            : `Others took ${others.length} of the last ${counted(given.length, "order")}. `}
          {others.length > 0 && (
            <button type="button" class="link" onClick={explain}>
              See why
            </button>
          )}
        </Step>
      </ol>
    </Card>
  );
}

import { Bell, BellRing, Check, OctagonAlert, TriangleAlert } from "lucide-preact";
import type { AlarmView } from "../../src/server/views/alarms.ts";
import { act, clearRobot, disableRobot, enableRobot, openLane, repeatOrder } from "../data/actions.ts";
import { countOf, newFirst, toneOf } from "../data/alarms.ts";
import { at } from "../data/api.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { Drawer } from "../ui/dialogs.tsx";
import { clockTime, duration } from "../ui/format.ts";
import { drawer } from "../ui/navigation.ts";
import { Action, Badge, Empty, usePaged } from "../ui/parts.tsx";
import { PauseButton } from "./pausing.tsx";

/** More would push the hall off the first page. */
const SHOWN_ON_FIRST_PAGE = 3;
const PAGE_SIZE = 20;

function showAll(): void {
  drawer.value = "alarms";
}

export function AlarmsCard(present: Snapshot) {
  const { alarms } = present;
  if (alarms.length === 0) return null;
  return (
    <section class="alarms-card full" aria-label="Alarms">
      <AlarmList present={present} alarms={newFirst(alarms).slice(0, SHOWN_ON_FIRST_PAGE)} />
      {alarms.length > SHOWN_ON_FIRST_PAGE && (
        <button type="button" onClick={showAll}>
          Show all {countOf(alarms)}
        </button>
      )}
    </section>
  );
}

export function AlarmsDrawer(present: Snapshot) {
  const { shown, pager } = usePaged(newFirst(present.alarms), PAGE_SIZE);
  return (
    <Drawer title="Alarms">
      {shown.length > 0 ? <AlarmList present={present} alarms={shown} /> : <Empty title="No alarm holds" />}
      {pager}
    </Drawer>
  );
}

/** In the header of every page, for as long as any alarm holds. */
export function AlarmsButton({ alarms }: Snapshot) {
  const [worst] = alarms;
  if (!worst) return null;
  const isNew = alarms.some(({ acknowledged }) => !acknowledged);
  return (
    <button
      type="button"
      class={`bell ${toneOf(worst)} ${isNew ? "new" : ""}`}
      aria-label={countOf(alarms)}
      onClick={showAll}
    >
      {isNew ? <BellRing /> : <Bell />}
      {`${alarms.length} `}
      <span class="wide-only">{alarms.length === 1 ? "alarm" : "alarms"}</span>
    </button>
  );
}

/** For the pages that do not list the alarms: the worst that nobody has acknowledged. */
export function AlarmBanner({ alarms }: Snapshot) {
  const [worst, ...others] = alarms.filter(({ acknowledged }) => !acknowledged);
  if (!worst) return null;
  return (
    <div class={`trouble ${toneOf(worst)}`}>
      <SeverityIcon {...worst} />
      <p role="alert">{worst.text}</p>
      <button type="button" onClick={showAll}>
        {others.length > 0 ? `Show all ${alarms.length}` : "Show"}
      </button>
    </div>
  );
}

function SeverityIcon({ severity }: AlarmView) {
  return severity === "critical" ? <OctagonAlert /> : <TriangleAlert />;
}

function AlarmList({ present, alarms }: { present: Snapshot; alarms: readonly AlarmView[] }) {
  return (
    <ul class="alarms">
      {alarms.map((alarm) => (
        <Alarm key={alarm.id} present={present} alarm={alarm} />
      ))}
    </ul>
  );
}

function Alarm({ present, alarm }: { present: Snapshot; alarm: AlarmView }) {
  const { id, severity, text, holdsUp, advice, remedies, since, sinceDate, acknowledged } = alarm;
  return (
    <li class={`${toneOf(alarm)} ${acknowledged ? "acknowledged" : ""}`}>
      <SeverityIcon {...alarm} />
      <div class="words">
        <strong role={acknowledged ? undefined : "alert"}>{text}</strong> {holdsUp}
        <p>{advice}</p>
        <small>
          {severity === "critical" ? "Critical" : "Warning"} · since {clockTime(sinceDate)}, for{" "}
          {duration(present.status.now - since)}
        </small>
      </div>
      <div class="tools">
        {remedies.map((remedy) => (
          <Remedy key={`${remedy.action} ${remedy.target}`} present={present} {...remedy} />
        ))}
        <Repair present={present} alarm={alarm} />
        {acknowledged ? (
          <Badge tone="quiet">
            <Check /> Acknowledged
          </Badge>
        ) : (
          <Action class="acknowledge" run={() => acknowledge(id)}>
            <Check /> Acknowledge
          </Action>
        )}
      </div>
    </li>
  );
}

function acknowledge(id: string): Promise<unknown> {
  return act("POST", at`alarms/${id}/acknowledge`);
}

type RemedyProps = AlarmView["remedies"][number] & { present: Snapshot };

function Remedy({ action, target, present }: RemedyProps) {
  const robot = present.robots.find(({ id }) => id === target);
  switch (action) {
    case "clear-robot":
      return robot ? <Action run={() => clearRobot(robot)}>Clear {target} off the lanes</Action> : null;
    case "disable-robot":
      return robot ? (
        <Action run={() => disableRobot(robot)}>
          {robot.inService ? "Take" : "Keep"} {target} out of service
        </Action>
      ) : null;
    case "enable-robot":
      return robot ? <Action run={() => enableRobot(robot)}>Put {target} back into service</Action> : null;
    case "resume-robot":
      return robot?.paused ? <PauseButton robot={robot} isNamed /> : null;
    case "open-lane":
      return <Action run={() => openLane({ id: target })}>Open the lane</Action>;
    case "repeat-order":
      return <Action run={() => repeatOrder(target)}>Order {target} again</Action>;
    case "show-order": {
      const show = () => {
        drawer.value = { order: target };
      };
      return (
        <button type="button" onClick={show}>
          Show order {target}
        </button>
      );
    }
  }
}

/** Nobody can walk over to a simulated robot. */
function Repair({ present: { status }, alarm }: { present: Snapshot; alarm: AlarmView }) {
  const stop = status.faults.find(({ kind, robot, from }) => {
    return kind === "stop" && robot === alarm.robot && Number(from ?? 0) <= status.now;
  });
  return stop ? (
    <Action class="simulated" run={() => act("DELETE", at`faults/${stop.id}`)}>
      Repair {alarm.robot}
    </Action>
  ) : null;
}

import { useState } from "preact/hooks";
import type { StatusView } from "../../src/server/routes/plant.ts";
import type { Fault as GivenFault } from "../../src/simulation/fault.ts";
import { act } from "../data/actions.ts";
import { canAct } from "../data/connection.ts";
import type { Site, Snapshot } from "../data/snapshot.ts";
import { Drawer } from "../ui/dialogs.tsx";
import { percent, relative } from "../ui/format.ts";
import { Action, Choice, Options, submitted } from "../ui/parts.tsx";

export type Fault = GivenFault & { readonly id: number };

const TIME_SCALES = [1, 5, 15, 60, 300];
const KINDS = [
  ["slowdown", "Slow robot"],
  ["obstacle", "Obstacle"],
  ["stop", "Stop"],
] as const;

/** The API describes a fault only as "what was given". */
export function faultsOf({ faults }: StatusView): Fault[] {
  return faults as Fault[];
}

export function SimulationDrawer({ site, status }: Snapshot) {
  const { timeScale = 1, orderInterval = null, easyInterval = 60 } = status.simulation ?? {};
  const steer = (change: object) => act("POST", "simulation", change);
  const scales = [...new Set([...TIME_SCALES, timeScale])].sort((first, second) => first - second);
  const intervals = [easyInterval, easyInterval / 1.6, easyInterval / 2.5].map((seconds) =>
    Math.max(0.1, Number(seconds.toPrecision(2))),
  );
  const streams = [...new Set([null, ...intervals, orderInterval])];
  const faults = faultsOf(status);
  return (
    <Drawer title="Simulation">
      <p class="note">These robots are simulated. The dispatcher is not told of the faults that you put in here.</p>
      <fieldset class="stack" disabled={!canAct.value}>
        <h3>Time scale</h3>
        <Choice
          label="Time scale"
          options={scales.map((scale) => [scale, `${scale}×`])}
          value={timeScale}
          onChange={(scale) => steer({ timeScale: scale })}
        />
        <h3>Random orders</h3>
        <Choice
          label="Random orders"
          options={streams.map((seconds) => [seconds, seconds === null ? "Off" : `Every ${seconds} s`])}
          value={orderInterval}
          onChange={(seconds) => steer({ orderInterval: seconds })}
        />
      </fieldset>
      <h3>Faults</h3>
      {faults.length === 0 && <p class="note">The plant has no fault.</p>}
      <ul class="faults">
        {faults.map((fault) => (
          <li key={fault.id}>
            <span>
              {describe(fault)}
              {(fault.from ?? 0) > status.now && <small>Begins {relative((fault.from ?? 0) - status.now)}</small>}
            </span>
            <Action label={`Clear: ${describe(fault)}`} run={() => act("DELETE", `faults/${fault.id}`)}>
              Clear
            </Action>
          </li>
        ))}
      </ul>
      {canAct.value && <FaultForm site={site} />}
    </Drawer>
  );
}

function describe(fault: Fault): string {
  if (fault.kind === "stop") return `${fault.robot} stands still${fault.reported ? "" : ", and does not say so"}`;
  if (fault.kind === "slowdown") return `${fault.robot} drives at ${percent(fault.factor)} of its speed`;
  return `The way to ${fault.station} is ${percent(fault.factor)} of its length`;
}

function FaultForm({ site: { plant } }: { site: Site }) {
  const [kind, setKind] = useState<Fault["kind"]>("slowdown");
  const isOnRoute = kind === "obstacle";
  const add = (field: (name: string) => string) =>
    act("POST", "faults", {
      kind,
      [isOnRoute ? "station" : "robot"]: field("where"),
      ...(kind === "stop" ? { reported: field("reported") !== "" } : { factor: Number(field("percent")) / 100 }),
    });
  return (
    <form class="stack fault-form" aria-label="Add a fault" onSubmit={(event) => add(submitted(event))}>
      <Choice label="Kind of fault" options={KINDS} value={kind} onChange={setKind} />
      <div class="tools" key={kind}>
        <label>
          {isOnRoute ? "Way to" : "Robot"}
          <select name="where">
            <Options of={isOnRoute ? plant.stations : plant.robots} />
          </select>
        </label>
        {kind === "stop" ? (
          <label>
            <input name="reported" type="checkbox" defaultChecked /> It reports the fault
          </label>
        ) : (
          <label>
            {isOnRoute ? "Length, %" : "Speed, %"}
            <input
              name="percent"
              type="number"
              min={1}
              max={isOnRoute ? 1000 : 100}
              defaultValue={isOnRoute ? 200 : 40}
              required
            />
          </label>
        )}
      </div>
      <Action class="simulated">Add fault</Action>
    </form>
  );
}

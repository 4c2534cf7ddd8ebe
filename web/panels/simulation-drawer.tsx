import { useState } from "preact/hooks";
import type { StatusView } from "../../src/server/routes/plant.ts";
import type { Fault as GivenFault } from "../../src/simulation/fault.ts";
import { act } from "../data/actions.ts";
import { canAct } from "../data/connection.ts";
import { laneName } from "../data/lanes.ts";
import type { Site, Snapshot } from "../data/snapshot.ts";
import { Drawer } from "../ui/dialogs.tsx";
import { percent, relative } from "../ui/format.ts";
import { Action, Choice, Options, submitted } from "../ui/parts.tsx";
import { LaneFields } from "./lanes.tsx";

export type Fault = GivenFault & { readonly id: number };

const TIME_SCALES = [1, 5, 15, 60, 300];
const KINDS = [
  ["slowdown", "Slow robot"],
  ["wear", "Wear"],
  ["weak-battery", "Weak battery"],
  ["obstacle", "Obstacle"],
  ["slow-station", "Slow station"],
  ["stop", "Stop"],
  ["slow-lane", "Slow lane"],
  ["closure", "Closed lane"],
] as const;
/** In percent, for the kinds that have a factor. */
const EXTENTS: Partial<Record<Fault["kind"], { label: string; most: number; usual: number }>> = {
  slowdown: { label: "Speed, %", most: 100, usual: 40 },
  wear: { label: "Final speed, %", most: 100, usual: 50 },
  "weak-battery": { label: "Range, %", most: 100, usual: 60 },
  "slow-station": { label: "Time, %", most: 1000, usual: 200 },
  obstacle: { label: "Length, %", most: 1000, usual: 200 },
  "slow-lane": { label: "Time, %", most: 1000, usual: 300 },
};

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
      <p class="note">
        These robots are simulated. The dispatcher is not told of the faults that you put in here, except for a stop
        that the robot reports
        {site.plant.traffic && " and a closed lane"}.
      </p>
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
      {canAct.value && <FaultForm site={site} now={status.now} />}
    </Drawer>
  );
}

function describe(fault: Fault): string {
  if (fault.kind === "stop") return `${fault.robot} stands still${fault.reported ? "" : ", and does not say so"}`;
  if (fault.kind === "slowdown") return `${fault.robot} drives at ${percent(fault.factor)} of its speed`;
  if (fault.kind === "closure") return `The lane ${laneName(fault.between)} is closed`;
  if (fault.kind === "slow-lane")
    return `The lane ${laneName(fault.between)} takes ${percent(fault.factor)} of its usual time`;
  if (fault.kind === "wear") return `${fault.robot} wears down to ${percent(fault.factor)} of its speed`;
  if (fault.kind === "weak-battery") return `${fault.robot} has ${percent(fault.factor)} of its range`;
  if (fault.kind === "slow-station")
    return `Handling at ${fault.station} takes ${percent(fault.factor)} of its usual time`;
  return `The way to ${fault.station} is ${percent(fault.factor)} of its length`;
}

/** Wear that is much quicker cannot be told from a sudden slowdown. */
const TRIPS_OF_WEAR = 30;

/** Those that a kind of fault can strike, or undefined for one of a lane. */
function subjectsOf({ plant }: Site, kind: Fault["kind"]) {
  if (kind === "closure" || kind === "slow-lane") return undefined;
  if (kind === "obstacle") return { label: "Way to", key: "station", choices: plant.stations };
  if (kind === "slow-station") {
    const places = new Map([...plant.loadingStations, ...plant.stations].map((place) => [place.id, place]));
    return { label: "Station", key: "station", choices: [...places.values()] };
  }
  const choices = kind === "weak-battery" ? plant.robots.filter((robot) => "battery" in robot) : plant.robots;
  return { label: "Robot", key: "robot", choices };
}

function FaultForm({ site, now }: { site: Site; now: number }) {
  const { plant, lanes } = site;
  const [kind, setKind] = useState<Fault["kind"]>("slowdown");
  const kinds = KINDS.filter(([each]) =>
    each === "closure" ? plant.traffic : (subjectsOf(site, each)?.choices ?? lanes).length > 0,
  );
  const [subjects, extent] = [subjectsOf(site, kind), EXTENTS[kind]];
  const add = (field: (name: string) => string) =>
    act("POST", "faults", {
      kind,
      ...(subjects ? { [subjects.key]: field("where") } : { between: [field("from"), field("to")] }),
      ...(kind === "stop" && { reported: field("reported") !== "" }),
      ...(kind === "wear" && { until: now + 60 * Number(field("minutes")) }),
      ...(extent && { factor: Number(field("percent")) / 100 }),
    });
  return (
    <form class="stack fault-form" aria-label="Add a fault" onSubmit={(event) => add(submitted(event))}>
      <Choice label="Kind of fault" options={kinds} value={kind} onChange={setKind} />
      <div class="tools" key={kind}>
        {!subjects ? (
          <LaneFields site={site} />
        ) : (
          <label>
            {subjects.label}
            <select name="where">
              <Options of={subjects.choices} />
            </select>
          </label>
        )}
        {kind === "stop" && (
          <label>
            <input name="reported" type="checkbox" defaultChecked /> It reports the fault
          </label>
        )}
        {extent && (
          <label>
            {extent.label}
            <input name="percent" type="number" min={1} max={extent.most} defaultValue={extent.usual} required />
          </label>
        )}
        {kind === "wear" && (
          <label>
            Within, min
            <input
              name="minutes"
              type="number"
              min={1}
              defaultValue={Math.ceil((TRIPS_OF_WEAR * plant.typicalTrip) / 60)}
              required
            />
          </label>
        )}
      </div>
      <Action class="simulated">Add fault</Action>
    </form>
  );
}

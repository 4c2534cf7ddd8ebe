import { clearRobot, disableRobot, enableRobot } from "../data/actions.ts";
import type { Robot, Site } from "../data/snapshot.ts";
import { Action, Flag, Meter } from "../ui/parts.tsx";
import { ChargeMeter } from "./charging.tsx";

export function LearnedSpeed({ robot }: { robot: Robot }) {
  return <Meter share={robot.learnedSpeed} tone={robot.flag?.word === "Slow" ? "warning" : "busy"} />;
}

export function ServiceButton({ robot }: { robot: Robot }) {
  const text = robot.isCleared ? "Put back" : robot.inService ? "Take out of service" : "Put into service";
  return (
    <Action
      class={robot.inService && !robot.isCleared ? undefined : "primary"}
      label={`${text}: ${robot.id}`}
      run={() => (robot.inService && !robot.isCleared ? disableRobot(robot) : enableRobot(robot))}
    >
      {text}
    </Action>
  );
}

export function ClearButton({ site, robot }: { site: Site; robot: Robot }) {
  if (!site.plant.traffic || robot.isCleared) return null;
  return (
    <Action label={`Clear off the lanes: ${robot.id}`} run={() => clearRobot(robot)}>
      Clear off the lanes
    </Action>
  );
}

export function Wait({ robot: { waitingFor } }: { robot: Robot }) {
  return waitingFor === undefined ? null : <small>{waitingFor}</small>;
}

export function Warnings({ robot: { warnings } }: { robot: Robot }) {
  return warnings ? <small>Warns: {warnings.join("; ")}</small> : null;
}

export function FleetSummary({ site, robots }: { site: Site; robots: readonly Robot[] }) {
  const hasBatteries = robots.some(({ battery }) => battery !== undefined);
  return (
    <table class={hasBatteries ? "fleet with-batteries" : "fleet"}>
      <thead>
        <tr>
          <th>Robot</th>
          {hasBatteries && <th>Battery</th>}
          <th class="end">{hasBatteries ? "Speed" : "Learned speed"}</th>
        </tr>
      </thead>
      <tbody>
        {robots.map((robot) => (
          <tr key={robot.id}>
            <th scope="row">
              {robot.id} <Flag robot={robot} /> <span class="note">{robot.activity}</span>
              <Wait robot={robot} />
              {["Unavailable", "No charger", "Silent", "Low battery"].includes(robot.flag?.word ?? "") && (
                <small>{robot.unavailable}</small>
              )}
              <Warnings robot={robot} />
            </th>
            {hasBatteries && (
              <td>
                <ChargeMeter site={site} robot={robot} />
              </td>
            )}
            <td class="end">
              <LearnedSpeed robot={robot} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

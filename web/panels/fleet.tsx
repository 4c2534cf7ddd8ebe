import { toggleService } from "../data/actions.ts";
import type { Robot } from "../data/snapshot.ts";
import { Action, Flag, Meter } from "../ui/parts.tsx";

export function LearnedSpeed({ robot }: { robot: Robot }) {
  return <Meter share={robot.learnedSpeed} tone={robot.flag?.word === "Slow" ? "warning" : "busy"} />;
}

export function ServiceButton({ robot }: { robot: Robot }) {
  const text = robot.inService ? "Take out of service" : "Put into service";
  return (
    <Action
      class={robot.inService ? undefined : "primary"}
      label={`${text}: ${robot.id}`}
      run={() => toggleService(robot)}
    >
      {text}
    </Action>
  );
}

export function Warnings({ robot: { warnings } }: { robot: Robot }) {
  return warnings ? <small>Warns: {warnings.join("; ")}</small> : null;
}

export function FleetSummary({ robots }: { robots: readonly Robot[] }) {
  return (
    <table class="fleet">
      <thead>
        <tr>
          <th>Robot</th>
          <th class="end">Learned speed</th>
        </tr>
      </thead>
      <tbody>
        {robots.map((robot) => (
          <tr key={robot.id}>
            <th scope="row">
              {robot.id} <Flag robot={robot} /> <span class="note">{robot.activity}</span>
              <Warnings robot={robot} />
            </th>
            <td class="end">
              <LearnedSpeed robot={robot} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}

import type { WaitingView } from "../../src/server/shift/recent-waits.ts";
import { duration } from "../ui/format.ts";
import { HEAT_STEPS, heatOf, heatStepOf } from "./heat-scale.ts";

export function TrafficLegend() {
  return (
    <ul class="legend" aria-label="Legend">
      <li>
        <i class="released" /> Released
      </li>
      <li>
        <i class="route" /> Planned route
      </li>
      <li>
        <i class="closed" /> Closed lane
      </li>
    </ul>
  );
}

export function HeatLegend({ waiting }: { waiting: WaitingView }) {
  const [step, period] = [heatStepOf(waiting), duration(waiting.until - waiting.from)];
  return (
    <ul class="legend" aria-label="Legend">
      <li class="caption">
        {step ? `Waited in the last ${period}, up to` : `No robot has waited in the last ${period}`}
      </li>
      {step &&
        HEAT_STEPS.map((steps) => (
          <li key={steps}>
            <i style={{ background: `var(--${heatOf(steps * step, step)})` }} /> {duration(steps * step)}
          </li>
        ))}
    </ul>
  );
}

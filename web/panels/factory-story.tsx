import type { StoryView } from "../../src/server/views/story.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { counted, relative } from "../ui/format.ts";
import { Card } from "../ui/parts.tsx";
import { faultsOf } from "./simulation-drawer.tsx";
import { Step } from "./story-step.tsx";

/** The first minute of the demo's factory. Each step is ticked by what has really happened. */
export function FactoryStory({ status, robots, story }: Snapshot & { story: StoryView }) {
  const { delivered, tookTurns, charged, breakdown } = story;
  const robot = robots.find(({ id }) => id === breakdown?.robot);
  const stop = faultsOf(status).find((fault) => fault.kind === "stop" && fault.until === breakdown?.repairedAt);
  const isDown = robot !== undefined && (robot.fault !== undefined || !stop);
  return (
    <Card title="A shift in a small factory" note="Simulation" class="story brief">
      <ol class="steps">
        <Step isDone={delivered > 0} title="Parts go from machine to machine">
          {delivered > 0 && `${counted(delivered, "load")} delivered so far.`}
        </Step>
        <Step isDone={tookTurns !== undefined} title="Robots take turns in the single lane">
          {tookTurns && `${tookTurns.robot} waited for ${tookTurns.behind} at the lane to the paint shop.`}
        </Step>
        <Step isDone={charged !== undefined} title="They charge when there is time">
          {charged && `${charged.robot} was the first, at ${charged.charger}.`}
        </Step>
        <Step isDone={isDown} title={isDown ? `${robot.id} breaks down in the aisle` : "One breaks down"}>
          {isDown &&
            (stop
              ? `Do what the alarm says, or it is repaired ${relative((stop.until ?? 0) - status.now)}.`
              : "It is repaired. Put it back into service.")}
        </Step>
        <Step isDone={breakdown?.wentRound !== undefined} title="The others go round it">
          {breakdown?.wentRound !== undefined && `${breakdown.wentRound} took the long way, by the ring.`}
        </Step>
      </ol>
    </Card>
  );
}

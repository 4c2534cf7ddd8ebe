import { act } from "../data/actions.ts";
import { at } from "../data/api.ts";
import type { Robot } from "../data/snapshot.ts";
import { confirmed } from "../ui/dialogs.tsx";
import { Action } from "../ui/parts.tsx";

// To stop asks no question. To set a whole fleet going does, since someone may be at work on a robot.

export function PauseButton({ robot: { id, paused }, isNamed = false }: { robot: Robot; isNamed?: boolean }) {
  if (paused === undefined) return null;
  const text = paused ? "Resume" : "Pause";
  return (
    <Action
      class={paused ? "primary" : undefined}
      label={`${text}: ${id}`}
      run={() => act("POST", at`robots/${id}/${paused ? "resume" : "pause"}`)}
    >
      {isNamed ? `${text}: ${id}` : text}
    </Action>
  );
}

export function PauseAllButtons({ robots }: { robots: readonly Robot[] }) {
  const paused = robots.filter((robot) => robot.paused);
  return (
    <>
      {robots.some((robot) => robot.paused === false) && (
        <Action run={() => act("POST", "robots/pause")}>Pause all</Action>
      )}
      {paused.length > 0 && (
        <Action class="primary" run={() => resumeAll(paused)}>
          Resume all
        </Action>
      )}
    </>
  );
}

async function resumeAll(paused: readonly Robot[]): Promise<void> {
  const [first] = paused;
  const isMeant = await confirmed({
    title: "Resume all robots?",
    text: `${paused.length === 1 ? first?.id : `${paused.length} robots`} may drive off at once. See that nobody is in the way.`,
    yes: "Resume them",
    no: "Keep them paused",
  });
  if (isMeant) await act("POST", "robots/resume");
}

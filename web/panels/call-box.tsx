import { Lock, WifiOff } from "lucide-preact";
import { useRef } from "preact/hooks";
import type { CallBoxView } from "../../src/server/views/views.ts";
import { act } from "../data/actions.ts";
import { at } from "../data/api.ts";
import { canAct, connection } from "../data/connection.ts";
import { notify } from "../ui/notices.tsx";

const BUTTONS = [
  [1, "Select"],
  [2, "Confirm"],
] as const;

/** A KIS.BOX: a status LED for its connection, and two buttons in rings that show the operational LED. */
export function CallBox({ box }: { box: CallBoxView }) {
  const { id, colour, flashing, locked, offline, selected, order } = box;
  const presses = useRef(Promise.resolve());
  // In sequence, or a quick Confirm could overtake the Select before it.
  const press = (button: 1 | 2) => {
    presses.current = presses.current.then(async () => {
      const answer = await act<{ ignored?: string }>("POST", at`call-boxes/${id}/press`, { button });
      if (answer?.ignored) notify("alarm", answer.ignored);
    });
  };
  const isLive = connection.value === "live";
  const choice = selected === undefined ? "Ready" : colour === "black" ? selected : `${selected} (${colour})`;
  return (
    <fieldset class="call-box" aria-label={`Call box ${id}`} style={{ "--led": `var(--led-${colour})` }}>
      <div class="plate">
        <i class={offline || !isLive ? "status-led" : "status-led on"} />
        <strong>{id}</strong>
      </div>
      <div class={flashing ? "buttons flashing" : "buttons"}>
        {BUTTONS.map(([button, text]) => (
          <button key={button} type="button" disabled={!isLive || !canAct.value} onClick={() => press(button)}>
            <span class="ring">{button}</span> {text}
          </button>
        ))}
      </div>
      <output>
        {locked && <Lock />}
        {locked ? `Locked: ${order} to ${selected}` : choice}
      </output>
      {offline && (
        <p class="offline">
          <WifiOff /> Device offline
        </p>
      )}
    </fieldset>
  );
}

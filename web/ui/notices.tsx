import { signal } from "@preact/signals";
import { CircleCheck, OctagonAlert, X } from "lucide-preact";

interface Notice {
  readonly tone: "good" | "alarm";
  readonly text: string;
}

const MOST_SHOWN = 3;
const SHOWN_FOR_MS = { good: 4000, alarm: 20_000 };

const notices = signal<readonly Notice[]>([]);

export function notify(tone: Notice["tone"], text: string): void {
  const notice = { tone, text };
  notices.value = [...notices.value.filter((other) => other.text !== text), notice].slice(-MOST_SHOWN);
  setTimeout(() => dismiss(notice), SHOWN_FOR_MS[tone]);
}

function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

export function Notices() {
  return (
    <div class="notices" aria-live="polite">
      {notices.value.map((notice) => (
        <div key={notice.text} class={`notice ${notice.tone}`} role={notice.tone === "alarm" ? "alert" : undefined}>
          {notice.tone === "alarm" ? <OctagonAlert /> : <CircleCheck />}
          <p>{notice.text}</p>
          <button type="button" class="icon" aria-label="Dismiss" onClick={() => dismiss(notice)}>
            <X />
          </button>
        </div>
      ))}
    </div>
  );
}

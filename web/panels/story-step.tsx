import { Check } from "lucide-preact";
import type { ComponentChildren } from "preact";

export function Step({ isDone, title, children }: { isDone: boolean; title: string; children: ComponentChildren }) {
  return (
    <li class={isDone ? "done" : undefined}>
      <span class="mark">{isDone && <Check role="img" aria-label="Done" />}</span>
      <div>
        <strong>{title}</strong>
        <p>{children}</p>
      </div>
    </li>
  );
}

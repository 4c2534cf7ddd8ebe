import { ChevronLeft, ChevronRight, CirclePause, OctagonAlert, TriangleAlert } from "lucide-preact";
import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { canAct, connection } from "../data/connection.ts";
import type { Robot, Site, Tone } from "../data/snapshot.ts";
import { percent } from "./format.ts";
import { drawer } from "./navigation.ts";
import { paintOf } from "./theme.ts";

interface Parent {
  readonly children: ComponentChildren;
}

interface CardProps extends Parent {
  readonly title: string;
  readonly note?: string;
  readonly tools?: ComponentChildren;
  readonly class?: string;
}

export function Card({ title, note, tools, class: kind = "", children }: CardProps) {
  return (
    <section class={`card ${kind}`} aria-label={title}>
      <div class="card-head">
        <h2>{title}</h2>
        {note && <p class="note">{note}</p>}
        {tools && <div class="tools">{tools}</div>}
      </div>
      {children}
    </section>
  );
}

export function Empty({ title, children }: Partial<Parent> & { title: string }) {
  return (
    <div class="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

export function Badge({ tone, children }: Parent & { tone: Tone }) {
  return <span class={`badge ${tone}`}>{children}</span>;
}

export function Flag({ robot: { flag } }: { robot: Robot }) {
  if (!flag) return null;
  const Icon = flag.tone === "alarm" ? OctagonAlert : flag.tone === "warning" ? TriangleAlert : CirclePause;
  return (
    <Badge tone={flag.tone}>
      <Icon />
      {flag.word}
    </Badge>
  );
}

export function Station({ site, id }: { site: Site; id: string }) {
  return (
    <span class="station">
      <i style={{ background: `var(--${paintOf(site.colours.get(id))})` }} />
      {id}
    </span>
  );
}

export function OrderLink({ id }: { id: string }) {
  const open = () => {
    drawer.value = { order: id };
  };
  return (
    <button type="button" class="link" onClick={open}>
      {id}
    </button>
  );
}

export function Meter({ share, tone = "busy" }: { share: number | undefined; tone?: Tone | "charging" | undefined }) {
  return (
    <span class={`meter ${tone}`}>
      <span class="track">
        <span style={{ width: percent(Math.min(1, share ?? 0)) }} />
      </span>
      {share === undefined ? "Unknown" : percent(share)}
    </span>
  );
}

interface ActionProps extends Parent {
  readonly class?: string;
  readonly label?: string;
  /** Without it, the button submits its form. */
  readonly run?: () => unknown;
}

/** A button that changes the plant. Whoever may only read does not see it. */
export function Action({ class: kind, label, run, children }: ActionProps) {
  if (!canAct.value) return null;
  const isOff = connection.value !== "live";
  return (
    <button
      type={run ? "button" : "submit"}
      class={kind}
      aria-label={label}
      title={label}
      disabled={isOff}
      onClick={run}
    >
      {children}
    </button>
  );
}

interface ChoiceProps<Value> {
  readonly label: string;
  readonly options: readonly (readonly [value: Value, text: string])[];
  readonly value: Value;
  onChange(value: Value): void;
}

export function Choice<Value>({ label, options, value, onChange }: ChoiceProps<Value>) {
  return (
    <fieldset class="choice" aria-label={label}>
      {options.map(([option, text]) => (
        <button key={text} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {text}
        </button>
      ))}
    </fieldset>
  );
}

interface PagerProps {
  readonly text: string;
  readonly back: (() => void) | undefined;
  readonly forward: (() => void) | undefined;
}

export function Pager({ text, back, forward }: PagerProps) {
  if (!back && !forward) return null;
  return (
    <div class="pager">
      <span class="note">{text}</span>
      <button type="button" class="icon" aria-label="Previous page" disabled={!back} onClick={back}>
        <ChevronLeft />
      </button>
      <button type="button" class="icon" aria-label="Next page" disabled={!forward} onClick={forward}>
        <ChevronRight />
      </button>
    </div>
  );
}

/** One page of a list, so that a refresh costs the same in a plant of any size. */
export function usePaged<Entry>(entries: readonly Entry[], size: number) {
  const [wanted, setPage] = useState(0);
  const page = Math.max(0, Math.min(wanted, Math.ceil(entries.length / size) - 1));
  const shown = entries.slice(page * size, (page + 1) * size);
  const end = page * size + shown.length;
  const pager = (
    <Pager
      text={`${page * size + 1}–${end} of ${entries.length}`}
      back={page > 0 ? () => setPage(page - 1) : undefined}
      forward={end < entries.length ? () => setPage(page + 1) : undefined}
    />
  );
  return { shown, pager };
}

export function Facts({ facts }: { facts: Readonly<Record<string, ComponentChildren>> }) {
  return (
    <dl class="facts">
      {Object.entries(facts).map(
        ([name, value]) =>
          value !== undefined && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

/** The fields of a form that is being submitted, as text. */
export function submitted(event: SubmitEvent & { currentTarget: HTMLFormElement }): (name: string) => string {
  event.preventDefault();
  const data = new FormData(event.currentTarget);
  return (name) => String(data.get(name) ?? "");
}

export function Options({ of }: { of: readonly { readonly id: string }[] }) {
  return of.map(({ id }) => (
    <option key={id} value={id}>
      {id}
    </option>
  ));
}

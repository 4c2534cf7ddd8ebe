import { signal } from "@preact/signals";
import { Download } from "lucide-preact";
import type { ShiftView } from "../../src/server/shift/summary.ts";
import { download } from "../data/actions.ts";
import { localMinute, type Period, PRESETS, type Preset, queryOf } from "../data/periods.ts";
import type { Snapshot } from "../data/snapshot.ts";
import { useReading } from "../data/use-fresh.ts";
import { AlarmsOfShift, RobotsOfShift, StationsOfShift } from "../panels/shift-tables.tsx";
import { amount, duration } from "../ui/format.ts";
import { Card, Choice, Empty } from "../ui/parts.tsx";

const DATES = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });
const SHIFT_MS = 8 * 3_600_000;
const PACE = { gapMs: 5000, idleMs: 15_000 };

/** The two fields, as typed. */
type Fields = Readonly<Record<"from" | "until", string>>;

/** It outlasts a visit to another page. */
const chosen = signal<Preset | Fields>("Last 8 hours");

function periodOf(choice: Preset | Fields): Period {
  if (typeof choice === "string") return PRESETS[choice]();
  const dateOf = (text: string) => (text === "" ? undefined : new Date(text));
  return { from: dateOf(choice.from), until: dateOf(choice.until) };
}

function faultOf({ from, until }: Period): string | undefined {
  if ([from, until].some((date) => date && !(date.getTime() >= 0 && date.getFullYear() <= 9999)))
    return "Give a date from 1970 on.";
  if (from && from > new Date()) return "The period begins in the future.";
  return from && until && until <= from ? "The period must end after it begins." : undefined;
}

export function ShiftPage({ site }: Snapshot) {
  const choice = chosen.value;
  const period = periodOf(choice);
  const mistake = faultOf(period);
  const { answer: summary, refusal } = useReading<ShiftView>(mistake ? undefined : `shift?${queryOf(period)}`, PACE);
  const fault = mistake ?? refusal;
  const exportTable = () => {
    const zone = encodeURIComponent(DATES.resolvedOptions().timeZone);
    const start = localMinute(new Date(summary?.from ?? 0)).replace(/\D/g, "-");
    return download(`shift.csv?${queryOf(period)}&timeZone=${zone}`, `shift-${start}.csv`);
  };
  const tools = (
    <button type="button" disabled={!summary} onClick={exportTable}>
      <Download /> Export as CSV
    </button>
  );
  return (
    <div class="stack shift">
      <Card title="Shift summary" note={summary && periodInWords(summary)} tools={tools}>
        <div class="tools period">
          <Choice<Preset | Fields>
            label="Period"
            options={(Object.keys(PRESETS) as Preset[]).map((preset) => [preset, preset])}
            value={choice}
            onChange={(next) => {
              chosen.value = next;
            }}
          />
          <PeriodFields />
        </div>
        {fault && (
          <p class="error" role="alert">
            {fault}
          </p>
        )}
      </Card>
      {summary ? (
        <>
          <Figures {...summary} />
          <RobotsOfShift summary={summary} />
          <StationsOfShift site={site} summary={summary} />
          <AlarmsOfShift summary={summary} />
        </>
      ) : (
        !fault && <Empty title="Adding up…" />
      )}
    </div>
  );
}

function periodInWords({ from, until, seconds }: ShiftView): string {
  const ran = seconds > 0 ? `The plant ran for ${duration(seconds)}.` : "The plant did not run.";
  return `${DATES.formatRange(new Date(from), new Date(until))}. ${ran}`;
}

/** They show a preset's period too, so that it can be adjusted. An empty end means now. */
function PeriodFields() {
  const choice = chosen.value;
  const { from = new Date(Date.now() - SHIFT_MS), until } = periodOf(choice);
  const fields =
    typeof choice === "string" ? { from: localMinute(from), until: until ? localMinute(until) : "" } : choice;
  return (["from", "until"] as const).map((end) => (
    <label key={end}>
      <span>{end === "from" ? "From" : "To"}</span>
      <input
        type="datetime-local"
        aria-label={end === "from" ? "From" : "To"}
        value={fields[end]}
        onChange={({ currentTarget }) => {
          chosen.value = { ...fields, [end]: currentTarget.value };
        }}
      />
      {end === "until" && fields.until === "" && <span class="note wide-only">Empty means now</span>}
    </label>
  ));
}

function Figures({ orders, alarmCount }: ShiftView) {
  const { placed, openBefore, delivered, late, failed, cancelled, open, mean, p95 } = orders;
  const figures = [
    ["Placed", amount(placed), `${amount(openBefore)} open from before`],
    ["Delivered", amount(delivered), `${amount(late)} late`],
    ["Failed", amount(failed), `${amount(cancelled)} cancelled`],
    ["Still open", amount(open), "at the end"],
    [
      "Mean delivery time",
      mean === undefined ? "–" : duration(mean),
      p95 === undefined ? "No delivery" : `95% within ${duration(p95)}`,
    ],
    ["Alarms raised", amount(alarmCount.raised), `${amount(alarmCount.critical)} critical`],
  ];
  return (
    <dl class="figures card">
      {figures.map(([name, value, note]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            <strong>{value}</strong> <span class="note">{note}</span>
          </dd>
        </div>
      ))}
    </dl>
  );
}

/** Seconds are kept up to ten minutes, where they still matter. */
export function duration(seconds: number): string {
  const whole = Math.round(Math.max(0, seconds));
  const minutes = Math.round(whole / 60);
  const pair = (large: number, unit: string, small: number, smallUnit: string) =>
    small === 0 ? `${large} ${unit}` : `${large} ${unit} ${small} ${smallUnit}`;
  if (whole < 120) return `${whole} s`;
  if (whole < 600) return pair(Math.floor(whole / 60), "min", whole % 60, "s");
  return minutes < 60 ? `${minutes} min` : pair(Math.floor(minutes / 60), "h", minutes % 60, "min");
}

/** Seconds from now. */
export function relative(seconds: number): string {
  if (Math.abs(seconds) < 0.5) return "now";
  return seconds > 0 ? `in ${duration(seconds)}` : `${duration(-seconds)} ago`;
}

export function percent(share: number): string {
  return `${Math.round(share * 100)}%`;
}

export function amount(value: number): string {
  return value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 10 ? 1 : 0 });
}

export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${amount(count)} ${count === 1 ? noun : plural}`;
}

const DATE = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "short" });
const TIME = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });

export function clockTime(iso: string): string {
  const date = new Date(iso);
  return date.toDateString() === new Date().toDateString()
    ? TIME.format(date)
    : `${DATE.format(date)}, ${TIME.format(date)}`;
}

const ROUND_SPANS = [15, 30, 60, 120, 180, 300, 600, 900, 1800, 3600, 7200, 14_400, 21_600, 43_200, 86_400];

/** The shortest span in round figures that holds this many seconds. */
export function roundSpan(seconds: number): number {
  return ROUND_SPANS.find((span) => span >= seconds) ?? Math.ceil(seconds / 86_400) * 86_400;
}

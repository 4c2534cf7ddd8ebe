/** An end that is left out is the server's to choose: now, and eight hours before the other. */
export interface Period {
  readonly from?: Date | undefined;
  readonly until?: Date | undefined;
}

/** By the calendar, since not every day has 24 hours. */
function midnight(daysAgo: number): Date {
  const now = new Date();
  return new Date(now.getFullYear(), now.getMonth(), now.getDate() - daysAgo);
}

export const PRESETS = {
  "Last 8 hours": (): Period => ({}),
  Today: (): Period => ({ from: midnight(0) }),
  Yesterday: (): Period => ({ from: midnight(1), until: midnight(0) }),
  "7 days": (): Period => ({ from: midnight(6) }),
};

export type Preset = keyof typeof PRESETS;

export function queryOf({ from, until }: Period): URLSearchParams {
  return new URLSearchParams({
    ...(from && { from: from.toISOString() }),
    ...(until && { until: until.toISOString() }),
  });
}

/** As a field for a local date and time holds it. */
export function localMinute(date: Date): string {
  return new Date(date.getTime() - 60_000 * date.getTimezoneOffset()).toISOString().slice(0, 16);
}

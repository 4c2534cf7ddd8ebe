// Apart from the schemas, so that the dashboard can import it without them.

export const LONGEST_ID = 200;
const AGAIN = "-again";

/** The ID of a failed order's repeat follows from its own, so that a second click or operator places no second order. */
export function idOfRepeat(id: string): string {
  return `${id.slice(-(LONGEST_ID - AGAIN.length))}${AGAIN}`;
}

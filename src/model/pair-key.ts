/** A key for a robot on a route. No ID holds a control character, so no two pairs share one. */
export function pairKey({ robot, station }: { readonly robot: string; readonly station: string }): string {
  return `${robot}\n${station}`;
}

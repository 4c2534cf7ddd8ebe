/** Call it before starting anything, so that a signal during the start is not missed. */
export function stopRequested(): Promise<unknown> {
  return new Promise((resolve) => process.on("SIGTERM", resolve).on("SIGINT", resolve));
}

import { SingleBar } from "cli-progress";

/** The bar goes to standard error, and only if that is a terminal. */
export async function withProgressBar<Result>(
  format: string,
  total: number,
  work: (bar: SingleBar) => Promise<Result>,
): Promise<Result> {
  // Without `linewrap` the bar turns the terminal's wrapping off, and Ctrl+C leaves it so.
  const bar = new SingleBar({ format, etaBuffer: 200, clearOnComplete: true, linewrap: true });
  bar.start(total, 0, { step: "" });
  try {
    return await work(bar);
  } finally {
    bar.stop();
  }
}

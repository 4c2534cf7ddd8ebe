import { writeOutput } from "../adapters/report/output-file.ts";

/** Says so if it had to keep an earlier file. */
export async function saveFile(path: string, text: string, isOurs?: (old: string) => boolean): Promise<void> {
  const kept = await writeOutput(path, text, isOurs);
  if (kept !== undefined) console.error(`${path} was there already, and is kept as ${kept}.`);
}

/** Nobody edits a report by hand, so running a command again leaves no pile of old ones. */
export function saveReport(path: string, html: string): Promise<void> {
  const head = html.slice(0, html.indexOf("<title>"));
  return saveFile(path, html, (old) => old.startsWith(head));
}

export function warn(message: string): void {
  console.error(`warning: ${message}`);
}

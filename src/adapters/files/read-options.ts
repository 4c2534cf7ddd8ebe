/** What a user may say about files that cannot say it themselves. Each is the command-line flag of the same name. */
export interface ReadOptions {
  /** The encoding of files that are not in Unicode, such as `windows-1250`. */
  readonly encoding?: string | undefined;
  readonly dates?: "day-first" | "month-first" | undefined;
  readonly decimal?: "point" | "comma" | undefined;
}

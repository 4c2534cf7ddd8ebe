/** What a user may say about files that cannot say it themselves. All but the last are command-line flags too. */
export interface ReadOptions {
  /** The encoding of files that are not in Unicode, such as `windows-1250`. */
  readonly encoding?: string | undefined;
  readonly dates?: "day-first" | "month-first" | undefined;
  readonly decimal?: "point" | "comma" | undefined;
  /** Told of each column that is ignored although its title suggests otherwise. By default, `process.emitWarning`. */
  readonly onWarning?: ((message: string) => void) | undefined;
}

export function warnOf({ onWarning }: ReadOptions): (message: string) => void {
  return onWarning ?? ((message) => process.emitWarning(message));
}

import { InputError, type InputPath } from "../../support/input-error.ts";

/** What a file holds, not yet checked, with the way back from any part of it to its place in the file. */
export interface Source<Value = unknown> {
  readonly value: Value;
  /** The error to show for a problem with the part of `value` at `path`. */
  faultAt(path: InputPath, problem: string): InputError;
}

/** A place is a file's path, perhaps with `:line` and `:column`. */
export function faultIn(place: string, problem: string): InputError {
  return new InputError(`${place}: ${problem}`);
}

/** Runs a check that knows nothing of files, and gives any InputError of its the place in the file. */
export function checked<Value, Result>(source: Source<Value>, check: (value: Value) => Result): Result {
  try {
    return check(source.value);
  } catch (error) {
    throw error instanceof InputError ? source.faultAt(error.path, error.problem) : error;
  }
}

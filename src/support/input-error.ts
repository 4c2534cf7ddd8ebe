export type InputPath = readonly (string | number)[];

/** Something that the user gave is wrong. The message names the place and the cause, and needs no stack trace. */
export class InputError extends Error {
  override readonly name = "InputError";
  /** The cause, without the place. */
  readonly problem: string;
  /** The keys that lead to the wrong value; a file reader turns them into a line number. */
  readonly path: InputPath;

  constructor(problem: string, path: InputPath = []) {
    super(path.length > 0 ? `${formatPath(path)}: ${problem}` : problem);
    this.problem = problem;
    this.path = path;
  }
}

/** Runs a check of something that lies at `path`, and puts that in front of the place of any InputError. */
export function placedAt<Result>(path: InputPath, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.problem, [...path, ...error.path]) : error;
  }
}

function formatPath(path: InputPath): string {
  return path.map((key, depth) => (typeof key === "number" ? `[${key}]` : depth > 0 ? `.${key}` : key)).join("");
}

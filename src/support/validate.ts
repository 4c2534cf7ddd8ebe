import { z } from "zod";
import { InputError, type InputPath } from "./input-error.ts";
import { listOf, quote, unknownName } from "./wording.ts";

type Issue = z.core.$ZodIssue;

/** Returns the value as the schema reads it, or throws an InputError for the most telling of its faults. */
export function validate<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value, { error: describe });
  if (result.success) return result.data;
  const { message, path } = mostTelling(result.error.issues, []);
  throw new InputError(message, path);
}

function mostTelling(issues: readonly Issue[], above: InputPath): { message: string; path: InputPath } {
  // A misspelt key also makes the right one go missing; the misspelling is the cause.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  if (!issue) return { message: "is not valid", path: above };
  const path = [...above, ...issue.path.map((key) => (typeof key === "number" ? key : String(key)))];
  if (issue.code === "unrecognized_keys") return { message: issue.message, path: [...path, ...issue.keys.slice(0, 1)] };
  if (issue.code === "invalid_union") {
    const meant = issue.errors.find((branch) => !branch.every(isWrongType));
    if (meant) return mostTelling(meant, path);
  }
  return { message: issue.message, path };
}

function isWrongType(issue: Issue): boolean {
  return issue.code === "invalid_type" && issue.path.length === 0;
}

const TYPE_NAMES: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a set of keys",
  record: "a set of keys",
};

function describe(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return "is missing";
  const given = quote(issue.input);
  switch (issue.code) {
    case "invalid_type":
      return `must be ${TYPE_NAMES[issue.expected] ?? issue.expected}, not ${given}`;
    case "invalid_value":
      return `must be one of ${listOf(issue.values.map(String))}, not ${given}`;
    case "too_small":
      if (issue.origin === "array" || issue.origin === "string") return "must not be empty";
      return `must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}, not ${given}`;
    case "too_big":
      if (issue.origin === "array") return `must have at most ${issue.maximum} entries`;
      if (issue.origin === "string") return `must have at most ${issue.maximum} characters`;
      return `must be ${issue.inclusive ? "at most" : "below"} ${issue.maximum}, not ${given}`;
    case "unrecognized_keys":
      return unknownName("key", issue.keys[0] ?? "", issue.inst instanceof z.ZodObject ? keysOf(issue.inst) : []);
    case "invalid_union":
      return describeUnion(issue, given);
    default:
      return undefined;
  }
}

function keysOf(schema: z.ZodObject): string[] {
  return Object.keys(schema.shape);
}

function describeUnion(issue: z.core.$ZodRawIssue<z.core.$ZodIssueInvalidUnion>, given: string): string {
  if (Array.isArray(issue.options)) {
    const expected = `must be one of ${listOf(issue.options.map(String))}`;
    const chosen: unknown = Object(issue.input)[issue.discriminator ?? ""];
    return chosen === undefined ? `is missing; it ${expected}` : `${expected}, not ${quote(chosen)}`;
  }
  const expected = issue.errors
    .flat()
    .flatMap((branch) => (branch.code === "invalid_type" ? [TYPE_NAMES[branch.expected] ?? branch.expected] : []));
  return `must be ${[...new Set(expected)].join(" or ")}, not ${given}`;
}

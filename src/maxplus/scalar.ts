import { InputError, type InputPath } from "../support/input-error.ts";

/** ε: "never". It is neutral for ⊕ and absorbs everything under ⊗, even +Infinity. The neutral e of ⊗ is 0. */
export const EPSILON = -Infinity;

/** a ⊕ b = max(a, b), equation 1. */
export function scalarAdd(a: number, b: number): number {
  checkScalar(a, ["a"]);
  checkScalar(b, ["b"]);
  return withoutMinusZero(Math.max(a, b));
}

/** a ⊗ b = a + b, equation 2. */
export function scalarMultiply(a: number, b: number): number {
  checkScalar(a, ["a"]);
  checkScalar(b, ["b"]);
  return times(a, b);
}

/** a to the power k, which is k · a. Anything to the power 0 is e. A fraction takes a root; -1 inverts. */
export function scalarPower(a: number, exponent: number): number {
  checkScalar(a, ["a"]);
  if (!Number.isFinite(exponent)) {
    throw new InputError(`must be a finite number, not ${describe(exponent)}`, ["exponent"]);
  }
  return exponent === 0 ? 0 : withoutMinusZero(a * exponent);
}

/** ⊗ on numbers that have been checked. */
export function times(a: number, b: number): number {
  return a === EPSILON || b === EPSILON ? EPSILON : withoutMinusZero(a + b);
}

export function withoutMinusZero(value: number): number {
  return value === 0 ? 0 : value;
}

export function isScalar(value: unknown): value is number {
  return typeof value === "number" && !Number.isNaN(value);
}

export function checkScalar(value: unknown, path: InputPath): void {
  if (isScalar(value)) return;
  const hint = value === null ? " (JSON writes -Infinity as null)" : "";
  throw new InputError(`must be a number, not ${describe(value)}${hint}`, path);
}

export function checkCount(value: number, name: string): void {
  if (!Number.isSafeInteger(value) || value < 0) {
    throw new InputError(`must be a whole number, 0 or more, not ${describe(value)}`, [name]);
  }
}

/** Not `quote` of support/wording.ts, which would give this library a dependency. */
export function describe(value: unknown): string {
  if (typeof value === "number" || value === null || value === undefined) return String(value);
  if (Array.isArray(value)) return "an array";
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

export { InputError } from "../support/input-error.ts";
export { add, cascade, identity, multiply, multiplyVector, power, scale, zero } from "./arithmetic.ts";
export { cycleTimes, type Eigenpair, eigen } from "./eigen.ts";
export type { Matrix, Vector } from "./matrix.ts";
export { residuate, residuateVector } from "./residuation.ts";
export { EPSILON, scalarAdd, scalarMultiply, scalarPower } from "./scalar.ts";
export { DivergenceError, plus, type StarOptions, star } from "./star.ts";

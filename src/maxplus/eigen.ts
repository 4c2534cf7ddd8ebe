import { InputError } from "../support/input-error.ts";
import { item } from "../support/item.ts";
import { bestCircuit, type CircuitMean, settle } from "./circuit-mean.ts";
import { componentsOf, submatrix } from "./components.ts";
import type { PathsInto } from "./heaviest-paths.ts";
import { checkGraph, type Matrix } from "./matrix.ts";
import { EPSILON, withoutMinusZero } from "./scalar.ts";

/** A ⊗ vector = value ⊗ vector, and the vector is not all ε. */
export interface Eigenpair {
  value: number;
  vector: number[];
}

/**
 * The greatest eigenvalue λ, which is the greatest mean weight of a circuit, or ε where there is none. The vector sums
 * the columns of (A - λ)* for all nodes on such circuits, so it holds ε only where every eigenvector for λ does.
 */
export function eigen(a: Matrix): Eigenpair {
  checkGraph(a);
  if (a.length === 0) throw new InputError("is empty, and so has no eigenvalue", ["A"]);
  const best = componentsOf(a)
    .map((nodes): CircuitMean => {
      const { mean, through } = bestCircuit(submatrix(a, nodes));
      return { mean, through: item(nodes, through) };
    })
    .reduce((most, circuit) => (circuit.mean > most.mean ? circuit : most));

  if (best.mean === EPSILON) {
    return { value: EPSILON, vector: a.map((_, node) => (a.every((row) => row[node] === EPSILON) ? 0 : EPSILON)) };
  }
  if (best.mean === Infinity) {
    return { value: Infinity, vector: cycleTimes(a).map((time) => (time === Infinity ? Infinity : EPSILON)) };
  }
  const { mean, through, paths } = settle(a, best);
  const critical = [...a.keys()].filter((node) => node === through || isCritical(item(paths, node), node, mean));
  const vector = paths.map(({ weight }, node) =>
    critical.reduce((most, source) => Math.max(most, source === node ? 0 : item(weight, source)), EPSILON),
  );
  return { value: withoutMinusZero(mean), vector: vector.map(withoutMinusZero) };
}

/** Whether the node's heaviest circuit in A - λ weighs 0, but for the rounding of its entries and of λ. */
function isCritical({ weight, sureWeight, arcs }: PathsInto, node: number, eigenvalue: number): boolean {
  const circuit = item(weight, node);
  if (circuit === EPSILON) return false;
  const roundingOfEntries = circuit - item(sureWeight, node);
  const roundingOfEigenvalue = 2 * Number.EPSILON * Math.abs(eigenvalue) * item(arcs, node);
  return circuit + roundingOfEntries + roundingOfEigenvalue >= 0;
}

/**
 * For each node, the greatest mean of the circuits that lead to it, or ε where none does. If no entry is +Infinity,
 * that is how much its entry of x(k) = A ⊗ x(k - 1) grows per step in the long run, from any finite start.
 */
export function cycleTimes(a: Matrix): number[] {
  checkGraph(a);
  const result = a.map(() => EPSILON);
  for (const nodes of componentsOf(a)) {
    let time = greatestMean(submatrix(a, nodes));
    for (const node of nodes) {
      item(a, node).forEach((arc, source) => {
        if (arc !== EPSILON) time = Math.max(time, item(result, source));
      });
    }
    for (const node of nodes) result[node] = withoutMinusZero(time);
  }
  return result;
}

function greatestMean(component: Matrix): number {
  const circuit = bestCircuit(component);
  return Number.isFinite(circuit.mean) ? settle(component, circuit).mean : circuit.mean;
}

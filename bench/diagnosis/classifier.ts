import { CAUSES, type Candidate, LEAST_CERTAINTY, LEAST_TO_NAME } from "../../src/estimation/diagnosis/finding.ts";
import { item } from "../../src/support/item.ts";
import { seededRandom } from "../../src/support/random.ts";
import { type Described, describe, FEATURES } from "./features.ts";
import type { Run } from "./runs.ts";
import { names } from "./scoring.ts";

// The rival of the product's method: a neural network with one hidden layer scores each fault that a run may have, and
// a softmax over those and "healthy" gives the probabilities.

const HIDDEN = 16;
const INPUTS = FEATURES + CAUSES.length;
const TRAINING = { epochs: 120, rate: 0.03, decay: 1e-4, longestStep: 3 };

function inputsOf({ candidate, features }: Described): number[] {
  return [...features, ...CAUSES.map((cause) => Number(cause === candidate.cause))];
}

class Network {
  /** For each hidden unit, the weights of its inputs and then that of its output. Last, the output's bias. */
  readonly weights: Float64Array;

  constructor(draw: () => number) {
    this.weights = Float64Array.from({ length: HIDDEN * (INPUTS + 1) + 1 }, () => 0.3 * draw());
  }

  /** With `slopes`, adds `times` the score's gradient to those. */
  score(inputs: readonly number[], slopes?: Float64Array, times = 0): number {
    const { weights } = this;
    let score = item(weights, weights.length - 1);
    for (let first = 0; first < weights.length - 1; first += INPUTS + 1) {
      let sum = 0;
      for (let input = 0; input < INPUTS; input++)
        sum += (weights[first + input] as number) * (inputs[input] as number);
      if (sum <= 0) continue;
      const out = weights[first + INPUTS] as number;
      score += out * sum;
      if (!slopes) continue;
      for (let input = 0; input < INPUTS; input++)
        (slopes[first + input] as number) += times * out * (inputs[input] as number);
      (slopes[first + INPUTS] as number) += times * sum;
    }
    if (slopes) (slopes[weights.length - 1] as number) += times;
    return score;
  }

  /** "Healthy" scores 0, and has what is left. */
  probabilities(all: readonly (readonly number[])[]): number[] {
    const scores = all.map((inputs) => this.score(inputs));
    const most = Math.max(0, ...scores);
    const total = scores.reduce((sum, score) => sum + Math.exp(score - most), Math.exp(-most));
    return scores.map((score) => Math.exp(score - most) / total);
  }
}

/** By stochastic gradient descent, on runs with one fault or none. It reports by the product's own thresholds. */
export function trainClassifier(runs: readonly Run[]): (run: Run) => Candidate[] {
  const random = seededRandom(1);
  const network = new Network(random.normal);
  const lessons = runs.map((run) => {
    const described = describe(run);
    const right = described.findIndex(({ candidate }) =>
      run.faults.some((fault) => names({ ...candidate, confidence: 1 }, fault)),
    );
    return { all: described.map(inputsOf), right };
  });
  const steps = TRAINING.epochs * lessons.length;
  for (let step = 0; step < steps; step++) {
    const { all, right } = item(lessons, random.index(lessons.length));
    const slopes = network.weights.map((weight) => TRAINING.decay * weight);
    for (const [index, probability] of network.probabilities(all).entries()) {
      const error = probability - Number(index === right);
      if (Math.abs(error) > 1e-4) network.score(item(all, index), slopes, error);
    }
    const rate = TRAINING.rate * (1 - step / steps) * Math.min(1, TRAINING.longestStep / Math.hypot(...slopes));
    for (const [index, slope] of slopes.entries()) (network.weights[index] as number) -= rate * slope;
  }
  return (run) => {
    const described = describe(run);
    const probabilities = network.probabilities(described.map(inputsOf));
    if (probabilities.reduce((sum, each) => sum + each, 0) < LEAST_CERTAINTY) return [];
    const confidence = Math.max(...probabilities);
    const { candidate } = item(described, probabilities.indexOf(confidence));
    return [{ ...candidate, confidence, ...(confidence < LEAST_TO_NAME && { cause: "unknown" }) }];
  };
}

import { InputError } from "../support/input-error.ts";
import { quote } from "../support/wording.ts";
import type { SearchOptions } from "./search.ts";

const NODES_BETWEEN_POLLS = 512;

/** Counts nodes against the budget, and now and then asks the caller whether to stop. */
export class Budget {
  spent = 0;
  /** The caller has asked to stop. */
  stopped = false;
  private readonly limit: number;
  private readonly shouldStop: (() => boolean) | undefined;
  private nextPoll = 0;

  constructor({ budget, shouldStop }: SearchOptions, byDefault: number) {
    if (budget !== undefined && !(budget >= 0)) {
      throw new InputError(`must be a number of nodes, at least 0, not ${quote(budget)}`, ["budget"]);
    }
    this.limit = Math.floor(budget ?? byDefault);
    this.shouldStop = shouldStop;
  }

  get left(): number {
    return this.stopped ? 0 : this.limit - this.spent;
  }

  spend(nodes: number): void {
    this.spent += nodes;
    if (this.spent >= this.nextPoll) this.poll();
  }

  poll(): void {
    this.nextPoll = this.spent + NODES_BETWEEN_POLLS;
    if (this.shouldStop?.()) this.stopped = true;
  }
}

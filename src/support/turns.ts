/** Runs asynchronous work one piece at a time, in the sequence in which it was handed in. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  /** Work must not wait for a later turn, which would wait for it in return. */
  take<Result>(work: () => Result | Promise<Result>): Promise<Result> {
    const turn = this.#last.then(work);
    this.#last = turn.catch(() => {});
    return turn;
  }
}

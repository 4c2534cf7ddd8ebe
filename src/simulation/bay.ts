import type { Body } from "./body.ts";

interface Ticket {
  readonly body: Body;
  /** Set once the robot stands before the bay. */
  enter: (() => void) | undefined;
}

/** A place that serves one robot at a time: a loading station or a station. */
export class Bay {
  #line: Ticket[] = [];
  #occupant: Body | undefined;
  readonly #keepsSequence: boolean;

  /** A bay that keeps the sequence waits for robots that reserved earlier (equation 8); others serve who is there. */
  constructor(keepsSequence: boolean) {
    this.#keepsSequence = keepsSequence;
  }

  reserve(body: Body): void {
    if (this.#keepsSequence) this.#line.push({ body, enter: undefined });
  }

  request(body: Body, enter: () => void): void {
    const ticket = this.#line.find((candidate) => candidate.body === body);
    if (ticket) ticket.enter = enter;
    else this.#line.push({ body, enter });
    this.admit();
  }

  /** Gives up the bay, or the place in its line. */
  leave(body: Body): void {
    if (this.#occupant === body) this.#occupant = undefined;
    else this.#line = this.#line.filter((ticket) => ticket.body !== body);
    this.admit();
  }

  /** Gives up the place in the line, but not the bay. */
  withdraw(body: Body): void {
    if (this.#occupant !== body) this.leave(body);
  }

  admit(): void {
    if (this.#occupant) return;
    const position = this.#keepsSequence ? 0 : this.#line.findIndex(({ body }) => !body.halted);
    const ticket = this.#line[position];
    if (!ticket?.enter || ticket.body.halted) return;
    this.#line.splice(position, 1);
    this.#occupant = ticket.body;
    ticket.enter();
  }
}

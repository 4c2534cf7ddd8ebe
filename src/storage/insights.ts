/** What was foreseen for one robot when an order was given out. Times are seconds from that moment. */
export type Alternative = readonly [robot: string, freeIn: number, deliveredIn: number, factor: number];

export interface Choice {
  readonly at: number;
  readonly policy: string;
  /** How many robots could have taken the order. */
  readonly candidates: number;
  /** The chosen robot is the first. */
  readonly alternatives: readonly Alternative[];
}

/** The estimates of one robot and one route, as a trip left them. */
export interface Lesson {
  readonly at: number;
  readonly robot: string;
  readonly station: string;
  readonly delayBefore: number;
  readonly delay: number;
  readonly robotFactor: number;
  readonly routeFactor: number;
}

export const CHOICES_KEPT = 100_000;
export const LESSONS_KEPT = 5000;

/** What explains the dispatcher's work to people. No decision rests on it, so only the latest is kept. */
export interface Insights {
  choiceFor(orderNumber: number): Promise<Choice | undefined>;
  /** Oldest first. */
  latestLessons(count: number): Promise<Lesson[]>;
}

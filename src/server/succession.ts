import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Standby } from "../storage/leadership.ts";
import { isStandby, type Store, StoreFailure } from "../storage/store.ts";
import { InputError } from "../support/input-error.ts";
import type { Leader } from "./leader.ts";
import type { LiveParts } from "./live-plant.ts";

const LOOK_EVERY_MS = 200;
/** After a start that failed, another server gets the time to lead in this one's place. */
const REST_MS = 3000;

export interface SuccessionParts {
  contest(): Promise<Store | Standby>;
  lead(store: Store): Promise<Leader>;
  readonly log: LiveParts["log"];
}

/** Leads a shared database whenever it wins a term, and stands by in between. Each term starts afresh from the records. */
export class Succession {
  /** Undefined while it stands by. */
  leader: Leader | undefined;
  readonly #parts: SuccessionParts;
  readonly #stopping = new AbortController();
  readonly #stopped = once(this.#stopping.signal, "abort");
  #status = "";
  #running: Promise<void> | undefined;
  #retiring: Promise<unknown> = Promise.resolve();

  constructor(parts: SuccessionParts) {
    this.#parts = parts;
  }

  /** Why it does not lead, as sentences. */
  get status(): string {
    return this.leader ? "This server stands by until the database has renewed its lease." : this.#status;
  }

  /** Takes the outcome of the first contest. Only here does bad input end the server, since someone is watching. */
  async start(first: Store | Standby): Promise<void> {
    if (isStandby(first)) this.#standBy(first);
    else
      await this.#lead(first).catch((error) =>
        error instanceof InputError ? Promise.reject(error) : this.#rest(error),
      );
    this.#running = this.#run();
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#running;
    await this.#retiring;
  }

  async #run(): Promise<void> {
    while (!this.#stopping.signal.aborted) {
      try {
        await (this.leader ? this.#serveTerm(this.leader) : this.#tryToLead());
      } catch (error) {
        await this.#rest(error);
      }
    }
    if (this.leader) this.#retire(this.leader);
  }

  async #tryToLead(): Promise<void> {
    const outcome = await this.#parts.contest();
    if (!isStandby(outcome)) return this.#lead(outcome);
    this.#standBy(outcome);
    await this.#pause(LOOK_EVERY_MS);
  }

  async #lead(store: Store): Promise<void> {
    this.#status = "This server stands by for a moment more: it is taking over.";
    this.leader = await this.#parts.lead(store);
    this.#parts.log.info(`This server leads, in term ${store.term?.number}`);
  }

  async #serveTerm(leader: Leader): Promise<void> {
    const reason = await Promise.race([leader.live.store.term?.lost, this.#stopped]);
    if (typeof reason !== "string") return;
    this.#announce(`This server stands by, and no longer leads: ${reason}.`, "warn");
    this.#retire(leader);
  }

  /** Nothing waits for it, since a commit that is in doubt may take long to settle. It can send nothing meanwhile. */
  #retire(leader: Leader): void {
    this.leader = undefined;
    const stopped = leader.stop().catch((error) => {
      if (!(error instanceof StoreFailure)) this.#parts.log.error(error, "The dispatcher did not stop cleanly");
    });
    this.#retiring = this.#retiring.then(() => stopped);
  }

  #standBy({ leader, refusal, outage }: Standby): void {
    const sentences = [
      "This server stands by.",
      leader && `The leader is ${leader}.`,
      refusal && `It refuses to lead: ${refusal}.`,
      outage && `The database cannot be used: ${outage}.`,
    ];
    this.#announce(sentences.filter(Boolean).join(" "), (refusal ?? outage) ? "warn" : "info");
  }

  async #rest(error: unknown): Promise<void> {
    const isExplained = error instanceof InputError || error instanceof StoreFailure;
    if (!isExplained) this.#parts.log.error(error, "This server could not take over");
    const cause = isExplained ? error.message : "its log has the cause";
    this.#announce(`This server stands by. It could not take over: ${cause}.`, "warn");
    await this.#pause(REST_MS);
  }

  #announce(status: string, level: "info" | "warn"): void {
    if (status !== this.#status) this.#parts.log[level](status);
    this.#status = status;
  }

  async #pause(ms: number): Promise<void> {
    await sleep(ms, undefined, { signal: this.#stopping.signal }).catch(() => {});
  }
}

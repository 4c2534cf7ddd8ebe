import { openSqlite } from "../../src/adapters/sqlite/driver.ts";
import { migrate } from "../../src/adapters/sqlite/migrations.ts";
import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { DispatchLoop } from "../../src/dispatch/loop.ts";
import { recover } from "../../src/dispatch/recovery.ts";
import { VirtualClock } from "../../src/simulation/virtual-clock.ts";
import { tablesIn } from "../helpers/tables.ts";

class Crash extends Error {}

const database = openSqlite(":memory:");
migrate(database);
const store = tablesIn(database);

/** The real core and store, which crash at any point, and a fleet behind a link that loses, repeats and delays. */
export class World {
  clock = new VirtualClock();
  store = store;
  /** What really happened, by order: each pick, drop and return, with its time. */
  actions = new Map();
  warnings = [];
  crashes = 0;
  /** Undefined while the dispatcher is down. */
  loop;
  dispatcher;
  #drives = new Map();

  constructor(model, random, { openFleet, policies, troubleEnds, afterEachStep }) {
    Object.assign(this, { model, random, policies, troubleEnds, afterEachStep });
    this.rates = { loss: random.uniform() * 0.4, crash: random.uniform() * 0.04 };
    this.fleet = openFleet(this);
    // Each world works inside one transaction and rolls it back, which is far quicker than a new database.
    database.exec("BEGIN");
    this.#start();
  }

  end() {
    database.exec("ROLLBACK");
  }

  runTo(time) {
    while (this.#orCrash(() => this.clock.runNext(time)) !== false);
  }

  /** The answer, or undefined if the caller got none. */
  request(event) {
    const { loop } = this;
    return loop && this.#orCrash(() => ({ refusal: loop.request(event).refusals[0] }));
  }

  transmit(longestDelay, deliver) {
    if (this.#chance(this.rates.loss)) return;
    const delay = this.#chance(this.rates.loss) ? this.random.uniform() * longestDelay : 0;
    this.clock.schedule(this.clock.now + delay, deliver);
    if (this.#chance(this.rates.loss)) this.transmit(longestDelay, deliver);
  }

  /** Once for each drive, however often it is told. */
  noteAction(id) {
    const drive = this.#drives.get(id);
    if (!drive) return;
    this.#drives.set(id, null);
    this.actions.set(drive.order, [...(this.actions.get(drive.order) ?? []), { step: drive.step, at: this.clock.now }]);
  }

  #chance(rate) {
    return this.clock.now < this.troubleEnds && this.random.uniform() < rate;
  }

  #mayCrash() {
    if (this.#chance(this.rates.crash)) throw new Crash();
  }

  #orCrash(action) {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Crash)) throw error;
      this.crashes++;
      this.loop = undefined;
      this.clock.schedule(this.clock.now + this.random.uniform() * 40, () => this.#start());
      return undefined;
    }
  }

  #start() {
    const [policy, runId] = [this.policies[this.random.index(this.policies.length)], `run${this.crashes}-`];
    this.dispatcher = { ...createDispatcher(this.model, { policy, horizon: 3 }, this.fleet.kind), runId };
    const { clock } = this;
    const recovered = recover(this.dispatcher, store.load());
    store.commit(recovered);
    const loop = new DispatchLoop({
      dispatcher: this.dispatcher,
      state: recovered.state,
      clock: {
        get now() {
          return clock.now;
        },
        schedule: (at, action) => clock.schedule(at, () => this.loop === loop && action()),
      },
      commit: ({ state, changes, failures, warnings }) => {
        this.warnings.push(...warnings.filter((warning) => warning.includes("by hand")));
        for (const { error } of failures) throw error;
        store.atomically(() => {
          store.commit({ state, changes });
          this.#mayCrash();
        });
        this.afterEachStep(this.dispatcher, state);
        this.#mayCrash();
      },
      send: (command) => {
        if (command.drive && this.#drives.get(command.drive.id) !== null)
          this.#drives.set(command.drive.id, command.drive);
        this.fleet.execute(command);
        this.#mayCrash();
      },
    });
    this.loop = loop;
    this.fleet.connect(loop, runId);
    this.#orCrash(() => loop.restart());
  }
}

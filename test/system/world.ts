import { migrate } from "../../src/adapters/sqlite/database.ts";
import { openSqlite } from "../../src/adapters/sqlite/driver.ts";
import { Tables } from "../../src/adapters/sqlite/tables.ts";
import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { DispatchLoop } from "../../src/dispatch/loop.ts";
import { recover } from "../../src/dispatch/recovery.ts";
import { POLICY_NAMES } from "../../src/policies/policies.ts";
import { SimulatedPlant } from "../../src/simulation/simulated-plant.ts";
import { VirtualClock } from "../../src/simulation/virtual-clock.ts";

class Crash extends Error {}

const RESEND_SECONDS = 20;
const database = openSqlite(":memory:");
migrate(database);
const store = new Tables({ database, close() {} });

/**
 * The real core and store, with robots that outlive the dispatcher behind a link that loses, repeats and delays. As
 * with real vehicles, a robot's message holds all that it has done on its trip, and both sides repeat themselves.
 */
export class World {
  clock = new VirtualClock();
  store = store;
  /** What really happened, by order. */
  unloadings = new Map();
  crashes = 0;
  /** Undefined while the dispatcher is down. */
  loop;
  dispatcher;
  #news = new Map();
  #orderOfTrip = new Map();

  constructor(model, random, { faults, troubleEnds, afterEachStep }) {
    Object.assign(this, { model, random, troubleEnds, afterEachStep });
    this.rates = { loss: random.uniform() * 0.4, crash: random.uniform() * 0.04 };
    this.plant = new SimulatedPlant({ model, clock: this.clock, faults, report: (report) => this.#happened(report) });
    // Each world works inside one transaction and rolls it back, which is far quicker than a new database.
    database.exec("BEGIN");
    this.#start();
    this.#resend();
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
    return loop && this.#orCrash(() => ({ refusal: loop.request(event)[0] }));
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
    const policy = POLICY_NAMES[this.random.index(POLICY_NAMES.length)];
    this.dispatcher = createDispatcher(this.model, { policy, horizon: 3 });
    const { clock } = this;
    const loop = new DispatchLoop({
      dispatcher: this.dispatcher,
      state: recover(this.dispatcher, store.load()).state,
      clock: {
        get now() {
          return clock.now;
        },
        schedule: (at, action) => clock.schedule(at, () => this.loop === loop && action()),
      },
      commit: ({ state, changes, failures }) => {
        for (const { error } of failures) throw error;
        store.atomically(() => {
          store.commit({ state, changes });
          this.#mayCrash();
        });
        this.afterEachStep(this.dispatcher, state);
        this.#mayCrash();
      },
      send: (command) => {
        this.#command(command);
        this.#mayCrash();
      },
    });
    this.loop = loop;
    this.#orCrash(() => loop.restart());
  }

  #transmit(deliver) {
    if (this.#chance(this.rates.loss)) return;
    const delay = this.#chance(this.rates.loss) ? this.random.uniform() * 120 : 0;
    this.clock.schedule(this.clock.now + delay, deliver);
    if (this.#chance(this.rates.loss)) this.#transmit(deliver);
  }

  #command(command) {
    this.#orderOfTrip.set(command.trip.number, command.trip.order.id);
    // A real robot knows nothing of a trip that it has not begun, so it takes none up part of the way along.
    const trip = { ...command.trip, stage: "sent" };
    this.#transmit(() => this.plant.execute({ ...command, trip: { ...trip, since: this.clock.now } }));
  }

  #happened(report) {
    if (report.milestone === "unloaded") {
      const order = this.#orderOfTrip.get(report.trip);
      this.unloadings.set(order, (this.unloadings.get(order) ?? 0) + 1);
    }
    const key = `${report.robot} ${report.type === "fault-changed" ? "fault" : "trip"}`;
    const earlier = (this.#news.get(key) ?? []).filter(({ trip }) => trip !== undefined && trip === report.trip);
    this.#news.set(key, [...earlier, report]);
    this.#tell(this.#news.get(key));
  }

  #tell(reports) {
    this.#transmit(() => {
      for (const report of reports) this.loop?.post(report);
    });
  }

  #resend() {
    for (const reports of this.#news.values()) this.#tell(reports);
    for (const { id: robot, trip } of this.loop?.state.robots ?? []) {
      if (trip) this.#command({ type: "resume-trip", robot, trip });
      if (trip?.recalled) this.#command({ type: "recall", robot, trip });
    }
    this.clock.schedule(this.clock.now + RESEND_SECONDS, () => this.#resend());
  }
}

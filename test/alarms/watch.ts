import { acknowledge, bookOf, revise } from "../../src/alarms/book.ts";
import { findTroubles, recollectionAtStart } from "../../src/alarms/troubles.ts";

/** The rule and the book, as a server runs them, for whoever shows it states. */
export function alarmWatch() {
  let [book, recollection] = [bookOf([], 0), recollectionAtStart([])];
  const watch = {
    events: [],
    links: [{ name: "fleet", up: true, detail: "" }],
    get alarms() {
      return book.alarms;
    },
    /** As "raised robot-fault R1", without those that only reword an alarm. */
    get story() {
      return watch.events
        .filter(({ type }) => type !== "changed")
        .map(({ type, alarm }) => `${type} ${alarm.kind} ${alarm.robot ?? ""}`.trim());
    },
    look(dispatcher, state, more = {}) {
      const observed = { dispatcher, state, timeScale: 1, links: watch.links, failedOrders: [], ...more };
      const findings = findTroubles(observed, book.alarms, recollection);
      ({ recollection } = findings);
      watch.take(revise(book, findings.troubles, state.now));
    },
    take(result) {
      ({ book } = result);
      watch.events.push(...result.events);
    },
    acknowledge: (now = 0) => watch.take(acknowledge(book, book.alarms[0], now)),
    /** Keeps only what is stored. */
    forget() {
      book = bookOf(JSON.parse(JSON.stringify(book.alarms)), book.raised);
      recollection = recollectionAtStart(book.alarms);
    },
  };
  return watch;
}

/** Looks at a rig or a workshop once in each of the plant's seconds. */
export function watching(plant) {
  const watch = alarmWatch();
  const look = () => {
    const failedOrders = [...plant.orders.values()].filter(({ status }) => status === "failed");
    watch.look(plant.dispatcher, { ...plant.loop.state, now: plant.clock.now }, { failedOrders });
  };
  return Object.assign(watch, {
    pass(seconds) {
      look();
      for (let second = 0; second < seconds; second++) {
        if (plant.run) plant.run(1);
        else plant.runTo(plant.clock.now + 1);
        look();
      }
    },
  });
}

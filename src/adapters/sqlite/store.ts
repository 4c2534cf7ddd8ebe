import { type Ownership, type Store, StoreFailure } from "../../storage/store.ts";
import { adviceOn, openDatabase } from "./database.ts";
import { isSqliteError } from "./driver.ts";
import { Tables } from "./tables.ts";

export async function openSqliteStore(folder: string, check?: (ownership: Ownership) => void): Promise<Store> {
  return storeOn(new Tables(openDatabase(folder, check)));
}

/** SQLite answers at once, so each promise is settled by the time it is returned. */
export function storeOn(tables: Tables): Store {
  const { history, events, insights } = tables;
  return {
    history: {
      order: (id) => promised(() => history.order(id)),
      orderAsPlaced: (id) => promised(() => history.orderAsPlaced(id)),
      findOrders: (request, filter) => promised(() => history.findOrders(request, filter)),
      trips: (request) => promised(() => history.trips(request)),
      tripsReturnedAfter: (time, most) => promised(() => history.tripsReturnedAfter(time, most)),
      abortedTripsReturnedAfter: (time, most) => promised(() => history.abortedTripsReturnedAfter(time, most)),
      charges: (request) => promised(() => history.charges(request)),
      chargesEndedAfter: (time, most) => promised(() => history.chargesEndedAfter(time, most)),
      alarmsDuring: (from, until) => promised(() => tables.alarms.during(from, until)),
    },
    events: {
      after: (id, limit) => promised(() => (events.continuesFrom(id) ? events.after(id, limit) : undefined)),
      lastId: () => promised(() => events.lastId),
    },
    insights: {
      choiceFor: (orderNumber) => promised(() => insights.choiceFor(orderNumber)),
      latestLessons: (count) => promised(() => insights.latestLessons(count)),
    },
    ledger: {
      readingBefore: (meter, time) => promised(() => tables.ledger.reading("readingBefore", meter, time)),
      readingAfter: (meter, time) => promised(() => tables.ledger.reading("readingAfter", meter, time)),
      timeOfOrdersAfter: (time, count) => promised(() => tables.ledger.timeOfOrdersAfter(time, count)),
      ordersPlaced: (span) => promised(() => tables.ledger.ordersPlaced(span)),
      ordersClosed: (span) => promised(() => tables.ledger.ordersClosed(span)),
      activityChanges: (span, most) => promised(() => tables.ledger.activityChanges(span, most)),
      firstActivityChange: () => promised(() => tables.ledger.firstActivityChange()),
    },
    load: () => promised(() => tables.load()),
    commit: (commit) => promised(() => tables.commit(commit)),
    addFault: (fault) => promised(() => tables.addFault(fault)),
    removeFault: (id) => promised(() => tables.removeFault(id)),
    unlearn: () => promised(() => tables.atomically(() => insights.unlearn())),
    close: () => promised(() => tables.close()),
  };
}

async function promised<Result>(work: () => Result): Promise<Result> {
  try {
    return work();
  } catch (error) {
    throw isSqliteError(error) ? new StoreFailure(error, adviceOn(error)) : error;
  }
}

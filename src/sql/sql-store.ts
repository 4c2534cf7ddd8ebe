import type { Fault } from "../simulation/fault.ts";
import type { NumberedFault, Store } from "../storage/store.ts";
import { item } from "../support/item.ts";
import { commit } from "./committing.ts";
import { eventLog } from "./event-log.ts";
import { history } from "./history.ts";
import { insights, unlearn } from "./insights.ts";
import { ledger } from "./ledger.ts";
import { load } from "./loading.ts";
import { type AsWork, db, rowsOf, run, type Work } from "./work.ts";

/** What a database must provide to be a store. Either method may reject with a StoreFailure. */
export interface Runner {
  read<Result>(work: Work<Result>): Promise<Result>;
  /** As one transaction, which is durable once this resolves. */
  write<Result>(work: Work<Result>): Promise<Result>;
  close(): Promise<void>;
}

export function storeOn(runner: Runner): Store {
  const reading = <Part extends object>(part: AsWork<Part>) => {
    const methods = Object.entries<(...values: unknown[]) => Work<unknown>>(part);
    const promised = methods.map(([name, work]) => [name, (...values: unknown[]) => runner.read(work(...values))]);
    return Object.fromEntries(promised) as Part;
  };
  return {
    history: reading<Store["history"]>(history),
    events: reading<Store["events"]>(eventLog),
    insights: reading<Store["insights"]>(insights),
    ledger: reading<Store["ledger"]>(ledger),
    load: () => runner.read(load()),
    commit: (writes) => runner.write(commit(writes)),
    addFault: (fault) => runner.write(addFault(fault)),
    removeFault: (id) => runner.write(run(db.deleteFrom("simulated_faults").where("id", "=", id))),
    unlearn: () => runner.write(unlearn()),
    close: () => runner.close(),
  };
}

function* addFault(fault: Fault): Work<NumberedFault> {
  const insert = db.insertInto("simulated_faults").values({ json: JSON.stringify(fault) });
  return { id: item(yield* rowsOf(insert.returning("id")), 0).id, ...fault };
}

import { ChevronDown, ChevronUp, Plus } from "lucide-preact";
import { useState } from "preact/hooks";
import { LONGEST_ID } from "../../src/model/ids.ts";
import type { OrderView } from "../../src/server/views/views.ts";
import { act } from "../data/actions.ts";
import type { Site } from "../data/snapshot.ts";
import { notify } from "../ui/notices.tsx";
import { Action, Options, submitted } from "../ui/parts.tsx";

/** The places from which a load could go to this one. */
export function sourcesFor({ plant }: Site, station: string) {
  return plant.loadingStations.filter(({ id }) => id !== station);
}

export async function placeOrder(field: (name: string) => string): Promise<void> {
  const given = (name: string) => field(name) || undefined;
  // The browser's time zone need not be the server's.
  const date = (name: string) => given(name) && new Date(field(name)).toISOString();
  const order = await act<OrderView>("POST", "orders", {
    id: given("id"),
    station: field("station"),
    from: given("from"),
    priority: Number(given("exactPriority") ?? field("priority")),
    load: given("load"),
    onlyRobot: given("onlyRobot"),
    notBefore: date("notBefore"),
    due: date("due"),
    after: given("after"),
  });
  if (order) notify("good", `Order ${order.id} to ${order.station} is placed.`);
}

export function OrderForm({ site }: { site: Site }) {
  const { loadingStations, stations } = site.plant;
  const sources = loadingStations.filter(({ id }) => stations.length > 1 || id !== stations[0]?.id);
  const [chosen, setChosen] = useState<string>();
  const [hasTerms, setHasTerms] = useState(false);
  const from = (sources.find(({ id }) => id === chosen) ?? sources[0])?.id;
  return (
    <form class="order-form" aria-label="Place an order" onSubmit={(event) => placeOrder(submitted(event))}>
      <div class="tools">
        {loadingStations.length > 1 && (
          <label>
            From
            <select name="from" value={from} onChange={(event) => setChosen(event.currentTarget.value)}>
              <Options of={sources} />
            </select>
          </label>
        )}
        <label>
          To
          <select name="station">
            <Options of={stations.filter(({ id }) => id !== from)} />
          </select>
        </label>
        <label>
          Priority
          <select name="priority">
            <option value="0">Normal</option>
            <option value="1">High</option>
            <option value="5">Urgent</option>
          </select>
        </label>
        <Action class="primary">
          <Plus /> Place order
        </Action>
        <button type="button" class="slight" aria-expanded={hasTerms} onClick={() => setHasTerms(!hasTerms)}>
          More {hasTerms ? <ChevronUp /> : <ChevronDown />}
        </button>
      </div>
      {hasTerms && <Terms site={site} />}
    </form>
  );
}

/** Closed, these are gone from the form, so that nothing unseen goes with an order. */
function Terms({ site: { plant } }: { site: Site }) {
  const loads = [...new Set(plant.robots.flatMap(({ carries = [] }) => carries))].map((id) => ({ id }));
  return (
    <div class="terms">
      {loads.length > 0 ? (
        <label>
          Load
          <select name="load">
            <option value="">Any</option>
            <Options of={loads} />
          </select>
        </label>
      ) : (
        <label>
          Load
          <input name="load" size={10} maxLength={LONGEST_ID} placeholder="Any" autocomplete="off" />
        </label>
      )}
      {plant.robots.length > 1 && (
        <label>
          Only robot
          <select name="onlyRobot">
            <option value="">Any</option>
            <Options of={plant.robots} />
          </select>
        </label>
      )}
      <label>
        Not before
        <input name="notBefore" type="datetime-local" max="9999-12-31T00:00" />
      </label>
      <label>
        Due
        <input name="due" type="datetime-local" max="9999-12-31T00:00" />
      </label>
      <label>
        After order
        <input name="after" size={10} maxLength={LONGEST_ID} placeholder="Its ID" autocomplete="off" />
      </label>
      <label>
        Own ID
        <input name="id" size={10} maxLength={LONGEST_ID} placeholder="Automatic" autocomplete="off" />
      </label>
      <label>
        Exact level
        <input name="exactPriority" type="number" min={-1000} max={1000} placeholder="Priority" />
      </label>
    </div>
  );
}

import { networkOf } from "../../../model/layout/layout.ts";
import { LayoutWays } from "../../../model/ways/layout-ways.ts";
import { InputError } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { quote } from "../../../support/wording.ts";
import { type Choice, chosenStations } from "./chosen-stations.ts";
import { Draft, type PlantDraft } from "./draft.ts";
import { reachOf } from "./reach.ts";
import type { Site } from "./site.ts";

const NEEDED = { count: 1, otherwise: "has no station to deliver to besides the loading stations" };

/** The plant of `--loading`. Throws an InputError where the layout and the choice make none. */
export function draftWithLoadingStations(site: Site, choice: Choice): PlantDraft {
  const draft = new Draft(site);
  const { loading, others } = chosenStations(site, choice);
  const first = item(loading, 0);
  const destinations = others.filter(({ use }) => use !== "parking");
  const reach = reachOf(new LayoutWays(networkOf(site.layout), undefined), first, destinations);
  const loadingStations = loading.map((station) => {
    const placed = draft.place(station, reach);
    if (typeof placed === "string") throw new InputError(`loading station ${quote(station.id)} ${placed}`);
    return placed;
  });
  const stations = draft.placeAll(others, reach, NEEDED);
  const robots = draft.robots(loadingStations, stations, reach);
  return draft.finish({
    loadingStations: loadingStations.map((station) => draft.loadingStation(station)),
    stations: stations.map((station) => draft.station(station, loadingStations)),
    robots,
    chargers: draft.chargers(reach),
    layout: site.layout,
  });
}

import { Floor } from "../../../model/floor/floor.ts";
import { networkOf } from "../../../model/layout/layout.ts";
import { LayoutWays } from "../../../model/ways/layout-ways.ts";
import { InputError } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { quote } from "../../../support/wording.ts";
import { type Choice, chosenStations } from "./chosen-stations.ts";
import { Draft, type PlantDraft } from "./draft.ts";
import { Placing } from "./placing.ts";
import { reachOf } from "./reach.ts";
import { aboutRoles, narrowedTo, offers } from "./roles.ts";
import { type Site, type SiteStation, warningOn } from "./site.ts";
import { withMixedLanes } from "./typed-lanes.ts";

const NEEDED = { count: 1, otherwise: "has no station to deliver to besides the loading stations" };

/** The plant of `--loading`. Throws an InputError where the layout and the choice make none. */
export function draftWithLoadingStations(site: Site, choice: Choice): PlantDraft {
  const draft = new Draft(withMixedLanes(site));
  const chosen = chosenStations(site, choice);
  const loading = chosen.loading.map((station) => narrowedTo(station, "pick"));
  const others = destinationsAmong(chosen.others, choice, draft.warnings);
  if (site.hasGoalsAnywhere && !others.some(({ use }) => use === "loads")) {
    others.push(...draft.assumedStations(new Floor(site.layout, { clearance: 0 }), loading));
  }
  const destinations = others.filter(({ use }) => use === "loads" || use === "charging");
  const reach = reachOf(new LayoutWays(networkOf(site.layout), undefined), item(loading, 0), destinations);
  const placing = new Placing(site, reach, draft.warnings);
  const loadingStations = loading.map((station) => {
    const placed = placing.station(station);
    if (typeof placed === "string") throw new InputError(`loading station ${quote(station.id)} ${placed}`);
    return placed;
  });
  const stations = placing.stations(others, NEEDED);
  const chargers = placing.chargers();
  placing.warnOfUnusedNodes([...loadingStations, ...stations, ...chargers]);
  draft.warnings.push(
    ...aboutRoles(loadingStations, "pick", ""),
    ...aboutRoles(stations, "drop", " (--keep-roles leaves them out)"),
    ...warningOn(
      "zones need traffic control, which only --all-stations sets up, so these are not kept",
      site.zones.map(({ id }) => id),
    ),
  );
  return draft.finish({
    loadingStations: loadingStations.map((station) => draft.loadingStation(station)),
    stations: stations.map((station) => draft.station(station, loadingStations)),
    ...draft.fleet(loadingStations, stations, reach),
    chargers,
    layout: site.layout,
  });
}

function destinationsAmong(stations: readonly SiteStation[], { keepRoles }: Choice, warnings: string[]): SiteStation[] {
  const onlyPick = new Set(
    keepRoles ? stations.filter((station) => offers(station, "pick") && !offers(station, "drop")) : [],
  );
  const flaw = "stations that only hand out loads are left out, unless --loading names them";
  warnings.push(
    ...warningOn(
      flaw,
      [...onlyPick].map(({ id }) => id),
    ),
  );
  return stations.filter((station) => !onlyPick.has(station)).map((station) => narrowedTo(station, "drop"));
}

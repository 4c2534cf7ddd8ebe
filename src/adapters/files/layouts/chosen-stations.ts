import { InputError } from "../../../support/input-error.ts";
import { item } from "../../../support/item.ts";
import { quote, unknownName } from "../../../support/wording.ts";
import type { Site, SiteStation } from "./site.ts";

/** What the user adds to a layout. Each entry names a station of the file, or a node that is to be one. */
export interface Choice {
  readonly loading?: readonly string[] | undefined;
  /** In place of `loading`: every station loads and unloads. */
  readonly allStations?: boolean | undefined;
  /** With `allStations`: in metres, in place of what the file suggests. */
  readonly clearance?: number | undefined;
  /** With `allStations`: this many equal robots, in place of the file's vehicles. */
  readonly robots?: number | undefined;
  /** A station only picks, or only drops, where the file says so. */
  readonly keepRoles?: boolean | undefined;
  readonly stations?: readonly string[] | undefined;
}

export const NO_STATIONS =
  "has no stations; make some of its nodes stations with --station NODE, beside --loading NODE or --all-stations";

/** The loading stations, and all other stations that loads may go to. */
export function chosenStations(site: Site, choice: Choice): Record<"loading" | "others", SiteStation[]> {
  const byId = (stations: readonly SiteStation[]) => new Map(stations.map((station) => [station.id, station]));
  const loading = byId((choice.loading ?? []).map((name) => stationNamed(site, name, "--loading")));
  const added = (choice.stations ?? []).map((name) => stationNamed(site, name, "--station"));
  const all = byId([...site.stations, ...added]);
  return { loading: [...loading.values()], others: [...all.values()].filter(({ id }) => !loading.has(id)) };
}

function stationNamed({ stations, layout }: Site, typed: string, flag: string): SiteStation {
  const name = typed.normalize();
  const loosely = (text: string | undefined) => text?.trim().toLowerCase() === name.trim().toLowerCase();
  const nodes = layout.nodes.map(({ id }): SiteStation => ({ id, description: undefined, nodes: [id], use: "loads" }));
  const found = [
    stations.filter(({ id }) => id === name),
    nodes.filter(({ id }) => id === name),
    stations.filter(({ id }) => loosely(id)),
    stations.filter(({ description }) => loosely(description)),
  ].find((matches) => matches.length > 0);
  if (found?.length === 1) {
    const station = item(found, 0);
    if (station.use === "locked") throw new InputError(`${flag}: ${quote(station.id)} is locked in the plant model`);
    return { ...station, use: "loads" };
  }
  const known = (found ?? (stations.length > 0 ? stations : nodes)).map(({ id }) => id);
  if (found) throw new InputError(`${flag}: ${quote(name)} fits both ${quote(known[0])} and ${quote(known[1])}`);
  throw new InputError(`${flag}: ${unknownName(stations.length > 0 ? "station" : "node", name, known)}`);
}

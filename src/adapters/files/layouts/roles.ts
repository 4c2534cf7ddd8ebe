import { ROLES, type Role, type SiteStation, warningOn } from "./site.ts";

/** Whether the file lets loads be picked, or dropped, on a node of a station. If it names neither anywhere, it lets both. */
function offersOn({ handling }: SiteStation, node: string, role: Role): boolean {
  const isSilent = [...(handling?.values() ?? [])].every(({ roles }) => roles.length === 0);
  return isSilent || (handling?.get(node)?.roles.includes(role) ?? false);
}

export function offers(station: SiteStation, role: Role): boolean {
  return station.nodes.some((node) => offersOn(station, node, role));
}

/** With only the nodes that offer these roles, if it has any. */
export function narrowedTo(station: SiteStation, ...roles: Role[]): SiteStation {
  const nodes = station.nodes.filter((node) => roles.every((role) => offersOn(station, node, role)));
  return nodes.length > 0 ? { ...station, nodes } : station;
}

/** A plant's station has one node. So one that takes loads on one node and hands them out on another becomes two. */
export function splitByRole(station: SiteStation): SiteStation[] {
  const hasBoth = station.nodes.some((node) => ROLES.every((role) => offersOn(station, node, role)));
  const roles = ROLES.filter((role) => offers(station, role));
  if (hasBoth || roles.length < 2) return [narrowedTo(station, ...roles)];
  const first = station.nodes.find((node) => roles.some((role) => offersOn(station, node, role))) ?? "";
  return (offersOn(station, first, "pick") ? roles : roles.toReversed()).map((role, index) => ({
    ...narrowedTo(station, role),
    id: index === 0 ? station.id : `${station.id} (${role})`,
  }));
}

/** Names the stations that the plant uses for a role which the file does not give them. */
export function aboutRoles(stations: readonly SiteStation[], role: Role, advice: string): string[] {
  const lacking = stations.filter((station) => !offers(station, role)).map(({ id }) => id);
  return warningOn(`the file offers no ${role} at these stations, but the plant does${advice}`, lacking);
}

/** The station's `vda5050` key, for the roles that it has in the plant. */
export function parametersOf({ handling, node }: SiteStation & { readonly node: string }, ...roles: Role[]) {
  const given = roles.flatMap((role) => {
    const parameters = handling?.get(node)?.parameters[role] ?? {};
    return Object.keys(parameters).length > 0 ? [[`${role}Parameters`, parameters] as const] : [];
  });
  return given.length > 0 ? { vda5050: Object.fromEntries(given) } : {};
}

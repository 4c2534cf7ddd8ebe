import type { Properties } from "./opentcs-properties.ts";
import { isLocked, textOf } from "./opentcs-values.ts";
import { isCharging, purposeOf, roleOf } from "./purpose.ts";
import { type Handling, ROLES, type Role, type SiteBuilder } from "./site.ts";
import { childrenOf, type XmlElement } from "./xml.ts";

/** Operations that ask nothing of a vehicle but to be there. */
const IDLE = /^(NOP|MOVE|PARK)$/i;

/** Reads the locations of an openTCS plant model, each by the operations that its type or its links allow. */
export function addLocations(builder: SiteBuilder, properties: Properties, model: XmlElement): void {
  const types = new Map(childrenOf(model, "locationType").map((type) => [type.attributes.name, type]));
  const recharging = new Set(
    childrenOf(model, "vehicle").flatMap((vehicle) => properties.text(vehicle, "vda5050:rechargeOperation") ?? []),
  );
  const namesIn = (element: XmlElement | undefined, kind = "allowedOperation") =>
    (element ? childrenOf(element, kind) : [])
      .map(({ attributes: { name = "" } }) => name.normalize())
      .map((name) => (recharging.has(name) ? "startCharging" : name));
  for (const location of childrenOf(model, "location")) {
    const [id, description] = [textOf(location, "name"), location.attributes.type];
    const type = types.get(description);
    // A link that lists operations allows only those.
    const links = childrenOf(location, "link").map((link) => ({
      node: textOf(link, "point"),
      operations: namesIn(namesIn(link).length > 0 ? link : type),
    }));
    const nodes = links.map(({ node }) => node);
    const operations = links.length > 0 ? links.flatMap((link) => link.operations) : namesIn(type);
    const isDevice =
      namesIn(type, "allowedPeripheralOperation").length > 0 && operations.every((name) => IDLE.test(name));
    const handling = new Map(
      links.map((link) => [link.node, handlingOf(link.operations, properties, [type ?? location, location])]),
    );
    if (isLocked(location) || isDevice) {
      builder.addStation({ id, description, nodes, use: isDevice ? "device" : "locked" });
      builder.warn(
        isDevice
          ? "devices such as doors and lifts are not operated, and are no stations"
          : "locked locations are left out",
        id,
      );
      continue;
    }
    const { use, charges } = purposeOf(operations, [id, description]);
    const charging = links.filter((link) => link.operations.some(isCharging)).map(({ node }) => node);
    builder.addStation(
      { id, description, nodes, use, handling },
      charges ? (charging.length > 0 ? charging : nodes) : undefined,
    );
    for (const name of operations.filter((name) => !IDLE.test(name) && !roleOf(name) && !isCharging(name))) {
      builder.warn("vehicles only pick, drop and charge, so these operations are not kept", name);
    }
  }
}

/** A location's parameters override those of its type. */
function handlingOf(operations: readonly string[], properties: Properties, holders: readonly XmlElement[]): Handling {
  const operationFor = (role: Role) =>
    operations.find((name) => name === role) ?? operations.find((name) => roleOf(name) === role);
  const parametersFor = (role: Role) => {
    const prefix = `vda5050:destinationAction.${operationFor(role) ?? role}`;
    return Object.fromEntries(holders.flatMap((holder) => Object.entries(properties.parameters(holder, prefix))));
  };
  return {
    roles: ROLES.filter(operationFor),
    parameters: { pick: parametersFor("pick"), drop: parametersFor("drop") },
  };
}

import { propertyOf, textOf } from "./opentcs-values.ts";
import { purposeOf } from "./purpose.ts";
import type { SiteBuilder } from "./site.ts";
import { childrenOf, type XmlElement } from "./xml.ts";

/** Reads the locations of an openTCS plant model, each by the operations that its type or its links allow. */
export function addLocations(builder: SiteBuilder, model: XmlElement): void {
  const types = new Map(childrenOf(model, "locationType").map((type) => [type.attributes.name, type]));
  const recharging = new Set(
    childrenOf(model, "vehicle").flatMap((vehicle) => propertyOf(vehicle, "vda5050:rechargeOperation") ?? []),
  );
  const operationsOf = (element: XmlElement | undefined) =>
    (element ? childrenOf(element, "allowedOperation") : [])
      .map(({ attributes: { name = "" } }) => name.normalize())
      .map((name) => (recharging.has(name) ? "startCharging" : name));
  for (const location of childrenOf(model, "location")) {
    const [id, typeName] = [textOf(location, "name"), location.attributes.type];
    const ofType = operationsOf(types.get(typeName));
    const links = childrenOf(location, "link");
    // A link that lists operations allows only those.
    const ofLinks = links.map(operationsOf).flatMap((own) => (own.length > 0 ? own : ofType));
    const { use, charges } = purposeOf(links.length > 0 ? ofLinks : ofType, [id, typeName]);
    const nodes = links.map((link) => textOf(link, "point"));
    builder.addStation({ id, description: typeName, nodes, use }, charges ? nodes : undefined);
  }
}

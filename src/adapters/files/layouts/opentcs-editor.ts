import { childrenOf, type XmlElement } from "./xml.ts";

/** The editor's keys that have other names in the kernel's format. */
const ATTRIBUTES: ReadonlyMap<string, string> = new Map([
  ["Name", "name"],
  ["Type", "type"],
  ["modelXPosition", "positionX"],
  ["modelYPosition", "positionY"],
  ["startComponent", "sourcePoint"],
  ["endComponent", "destinationPoint"],
  ["MaximumVelocity", "maxVelocity"],
]);

/** The editors of openTCS 3 and early 4 saved `.opentcs` files, of elements with keys and values. Other models pass as they are. */
export function inKernelFormat(model: XmlElement): XmlElement {
  const elements = childrenOf(model, "element").map(withAttributes);
  if (elements.length === 0) return model;
  const links = elements.filter(({ name }) => name === "link");
  const linksOf = (location: XmlElement) =>
    links.flatMap((link) => {
      const { sourcePoint: start, destinationPoint: end } = link.attributes;
      const point = end === location.attributes.name ? start : start === location.attributes.name ? end : undefined;
      return point === undefined ? [] : [{ ...link, attributes: { point } }];
    });
  const children = elements.map((element) =>
    element.name === "location" ? { ...element, children: linksOf(element) } : element,
  );
  return { ...model, children };
}

function withAttributes(element: XmlElement): XmlElement {
  const kind = element.attributes["xsi:type"] ?? "";
  const entries = childrenOf(element, "property").map((property) => {
    const [key = "", value] = ["key", "value"].map((part) => childrenOf(property, part)[0]?.text);
    return [kind === "vehicle" && key === "Length" ? "length" : (ATTRIBUTES.get(key) ?? key), value];
  });
  return {
    ...element,
    name: kind,
    attributes: Object.fromEntries(entries),
    children: childrenOf(element, "property").flatMap(membersIn),
  };
}

function membersIn(property: XmlElement): XmlElement[] {
  if (childrenOf(property, "key")[0]?.text !== "blockElements") return [];
  const names = childrenOf(property, "value").flatMap((value) => childrenOf(value, "string"));
  return names.map((name) => ({ ...name, name: "member", attributes: { name: name.text } }));
}

import { quote } from "../../../support/wording.ts";
import { faultIn } from "../source.ts";
import { inKernelFormat } from "./opentcs-editor.ts";
import { addLocations } from "./opentcs-locations.ts";
import { Properties } from "./opentcs-properties.ts";
import { blocksIn, radiusOf } from "./opentcs-traffic.ts";
import { isLocked, MILLIMETRES, metresOf, missing, textOf } from "./opentcs-values.ts";
import { type Site, SiteBuilder, type SiteVehicle, wrapped } from "./site.ts";
import { childrenOf, type XmlElement } from "./xml.ts";

/** What the editor gives a path until someone measures it. */
const UNMEASURED = 1 / MILLIMETRES;

const radiansOf = (degrees: number | undefined) =>
  degrees === undefined ? undefined : wrapped((degrees / 180) * Math.PI);

/** Reads an openTCS plant model: points, paths, locations, blocks and vehicles. */
export function openTcsSite(path: string, root: XmlElement): Site {
  if (root.name !== "model") {
    throw faultIn(path, `is not a layout: it is XML, but starts with ${quote(root.name)}, not with openTCS's "model"`);
  }
  const model = inKernelFormat(root);
  const builder = new SiteBuilder();
  const properties = new Properties(builder);
  const vehicles = childrenOf(model, "vehicle");
  const maps = new Set(vehicles.flatMap((vehicle) => properties.text(vehicle, "vda5050:mapId") ?? []));
  if (maps.size > 1) for (const map of maps) builder.warn("the vehicles name different maps, which are not kept", map);
  const fleetMap = maps.size === 1 ? [...maps][0] : undefined;
  for (const point of childrenOf(model, "point")) addPoint(builder, properties, point, fleetMap);
  for (const element of childrenOf(model, "path")) addPath(builder, properties, element);
  addLocations(builder, properties, model);
  const fleet = vehicles.map((vehicle) => vehicleOf(properties, vehicle));
  warnOfDropped(builder, model);
  if (model === root) properties.warnOfUnread([model, ...model.children.filter(({ name }) => name !== "visualLayout")]);

  const site = builder.site(fleet);
  const { zones, warnings } = blocksIn(model, site);
  return { ...site, zones, traffic: () => ({ radii: vehicles.map(radiusOf), warnings }) };
}

function addPoint(builder: SiteBuilder, properties: Properties, point: XmlElement, fleetMap: string | undefined): void {
  const id = textOf(point, "name");
  if (builder.nodes.has(id)) throw faultIn(point.place, `the point ${quote(id)} is repeated`);
  // Version 7 of the format renamed the coordinates.
  const coordinate = (name: string, former: string) =>
    metresOf(point, name) ?? metresOf(point, former) ?? missing(point, name);
  const degrees = Number.parseFloat(point.attributes.vehicleOrientationAngle ?? "");
  builder.nodes.set(id, {
    id,
    x: coordinate("positionX", "xPosition"),
    y: coordinate("positionY", "yPosition"),
    map: properties.text(point, "vda5050:mapId") ?? fleetMap,
    theta: Number.isFinite(degrees) ? radiansOf(degrees) : undefined,
    allowedDeviationXY: properties.number(point, "vda5050:deviationXY", 0, 1e9),
    allowedDeviationTheta: radiansOf(properties.number(point, "vda5050:deviationTheta", 0, 180)),
    actions: properties.actions(point),
  });
  if (point.attributes.type?.startsWith("PARK")) builder.parkingNodes.add(id);
  if (point.attributes.type?.startsWith("REPORT")) builder.throughNodes.add(id);
}

/** A speed of 0 forbids that direction. */
function addPath(builder: SiteBuilder, properties: Properties, path: XmlElement): void {
  const [id, from, to] = [textOf(path, "name"), textOf(path, "sourcePoint"), textOf(path, "destinationPoint")];
  const actions = properties.actions(path);
  const rulesFor = (direction: string, usualOrientation?: number) => ({
    orientation: radiansOf(properties.number(path, `vda5050:orientation.${direction}`)) ?? usualOrientation,
    rotationAllowed: properties.flag(path, `vda5050:rotationAllowed.${direction}`),
    actions,
  });
  const [forward, reverse] = [rulesFor("forward"), rulesFor("reverse", Math.PI)];
  if (isLocked(path)) {
    builder.warn("locked paths are left out", id);
    return;
  }
  const stated = metresOf(path, "length");
  const length = stated !== undefined && stated > UNMEASURED ? stated : undefined;
  if (length === undefined) builder.warn("paths with no measured length are taken as straight", id);
  const [forwards, backwards = 0] = [metresOf(path, "maxVelocity"), metresOf(path, "maxReverseVelocity")];
  if (forwards === 0 && backwards === 0) builder.warn("paths with a speed of 0 both ways are left out", id);
  if (forwards !== 0) builder.addEdge({ id, from, to, length, maxSpeed: forwards && Math.abs(forwards), ...forward });
  if (backwards !== 0) {
    builder.addEdge({ id: `${id} (reverse)`, from: to, to: from, length, maxSpeed: Math.abs(backwards), ...reverse });
  }
  for (const { attributes } of childrenOf(path, "peripheralOperation")) {
    builder.warn(`nothing will operate ${quote(attributes.locationName ?? "")}, so these paths become plain lanes`, id);
  }
}

function vehicleOf(properties: Properties, vehicle: XmlElement): SiteVehicle {
  const [manufacturer, serialNumber] = ["manufacturer", "serialNumber"].map((key) =>
    properties.text(vehicle, `vda5050:${key}`),
  );
  return {
    id: textOf(vehicle, "name"),
    speed: metresOf(vehicle, "maxVelocity") || undefined,
    parking:
      properties.text(vehicle, "tcs:assignedParkingPosition") ??
      properties.text(vehicle, "tcs:preferredParkingPosition"),
    vda5050: manufacturer || serialNumber ? { manufacturer, serialNumber } : undefined,
  };
}

/** What a plant has no key for. Values that the editor fills in by itself say nothing. */
function warnOfDropped(builder: SiteBuilder, model: XmlElement): void {
  const isSet = (value: string | undefined, ...defaults: number[]) => !!value && !defaults.includes(Number(value));
  for (const element of model.children) {
    const { name = "", routingCost, positionZ, zPosition, energyLevelCritical } = element.attributes;
    const { maxVelocity, maxReverseVelocity } = element.attributes;
    const warnIf = (isSo: unknown, flaw: string) => isSo && builder.warn(flaw, name);
    const [box] = childrenOf(element, "maxVehicleBoundingBox");
    warnIf(childrenOf(element, "vehicleEnvelope").length, "envelopes are not kept, and one clearance holds everywhere");
    warnIf(
      ["length", "width", "height"].some((side) => isSet(box?.attributes[side], 1000)),
      "limits on the size of vehicles are not kept",
    );
    warnIf(isSet(routingCost, 0, 1), "routing costs are not kept");
    warnIf(
      element.name === "point" && isSet(positionZ ?? zPosition, 0),
      "the heights of points are not kept; give each floor's nodes a `map`",
    );
    warnIf(element.name === "staticRoute", "static routes are not kept");
    warnIf(
      element.name === "vehicle" && Number(maxReverseVelocity) < Number(maxVelocity),
      "the lower speeds of vehicles in reverse are not kept",
    );
    warnIf(energyLevelCritical, "the energy levels of vehicles are not kept; `charging` sets those of the fleet");
  }
}

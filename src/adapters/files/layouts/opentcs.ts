import { quote } from "../../../support/wording.ts";
import { faultIn } from "../source.ts";
import { inKernelFormat } from "./opentcs-editor.ts";
import { addLocations } from "./opentcs-locations.ts";
import { openTcsTraffic } from "./opentcs-traffic.ts";
import { MILLIMETRES, metresOf, missing, propertyOf, textOf } from "./opentcs-values.ts";
import { type Site, SiteBuilder, type SiteVehicle, wrapped } from "./site.ts";
import { childrenOf, type XmlElement } from "./xml.ts";

/** What the editor gives a path until someone measures it. */
const UNMEASURED = 1 / MILLIMETRES;

/** Reads an openTCS plant model: points, paths, locations and vehicles. */
export function openTcsSite(path: string, root: XmlElement): Site {
  if (root.name !== "model") {
    throw faultIn(path, `is not a layout: it is XML, but starts with ${quote(root.name)}, not with openTCS's "model"`);
  }
  const model = inKernelFormat(root);
  const builder = new SiteBuilder();
  const points = childrenOf(model, "point");
  const vehicles = childrenOf(model, "vehicle");
  const maps = new Set(vehicles.flatMap((vehicle) => propertyOf(vehicle, "vda5050:mapId") ?? []));
  for (const point of points) addPoint(builder, point, maps.size === 1 ? [...maps][0] : undefined);
  for (const element of childrenOf(model, "path")) addPath(builder, element);
  addLocations(builder, model);
  const parking = points.filter(({ attributes }) => attributes.type?.startsWith("PARK"));
  const site = builder.site(
    parking.map((point) => textOf(point, "name")),
    vehicles.map(vehicleOf),
  );
  return { ...site, traffic: () => openTcsTraffic(model, site) };
}

function addPoint(builder: SiteBuilder, point: XmlElement, fleetMap: string | undefined): void {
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
    map: propertyOf(point, "vda5050:mapId") ?? fleetMap,
    theta: Number.isFinite(degrees) ? wrapped((degrees / 180) * Math.PI) : undefined,
  });
}

/** A speed of 0 forbids that direction. */
function addPath(builder: SiteBuilder, path: XmlElement): void {
  const [id, from, to] = [textOf(path, "name"), textOf(path, "sourcePoint"), textOf(path, "destinationPoint")];
  if (/^\s*(true|1)\s*$/i.test(path.attributes.locked ?? "")) {
    builder.warn("locked paths are left out", id);
    return;
  }
  const stated = metresOf(path, "length");
  const length = stated !== undefined && stated > UNMEASURED ? stated : undefined;
  if (length === undefined) builder.warn("paths with no measured length are taken as straight", id);
  const [forwards, backwards = 0] = [metresOf(path, "maxVelocity"), metresOf(path, "maxReverseVelocity")];
  if (forwards !== 0) builder.addEdge({ id, from, to, length, maxSpeed: forwards && Math.abs(forwards) });
  if (backwards !== 0) {
    const reversing = { maxSpeed: Math.abs(backwards), orientation: Math.PI };
    builder.addEdge({ id: `${id} (reverse)`, from: to, to: from, length, ...reversing });
  }
}

function vehicleOf(vehicle: XmlElement): SiteVehicle {
  const manufacturer = propertyOf(vehicle, "vda5050:manufacturer");
  const serialNumber = propertyOf(vehicle, "vda5050:serialNumber");
  return {
    id: textOf(vehicle, "name"),
    speed: metresOf(vehicle, "maxVelocity") || undefined,
    parking: propertyOf(vehicle, "tcs:assignedParkingPosition") ?? propertyOf(vehicle, "tcs:preferredParkingPosition"),
    vda5050: manufacturer || serialNumber ? { manufacturer, serialNumber } : undefined,
  };
}

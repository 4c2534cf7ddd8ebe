import { InputError } from "../../../support/input-error.ts";
import { validate } from "../../../support/validate.ts";
import { listOf, quote, unknownName } from "../../../support/wording.ts";
import { isKeyed } from "../document.ts";
import { checked, faultIn, type Source } from "../source.ts";
import { type LifLayout, lifSchema } from "./lif-schema.ts";
import { isCharging, purposeOf, speaksOfParking } from "./purpose.ts";
import { type Site, SiteBuilder, wrapped } from "./site.ts";

interface ForVehicleType {
  readonly vehicleTypeId?: string | undefined;
  readonly actions: readonly { readonly requirementType?: string | undefined }[];
}

/** Reads VDMA's Layout Interchange Format 1.0. All layouts of a file become one, since edges may cross them. */
export function lifSite(path: string, source: Source, vehicleType: string | undefined): Site {
  if (isKeyed(source.value) && "origins" in source.value) {
    throw faultIn(path, "is LIF 2, with its layouts under `origins`; export it as LIF 1.0");
  }
  if (!isKeyed(source.value) || !("layouts" in source.value)) {
    throw faultIn(path, "is not a layout: it is JSON, but lacks the list `layouts` of a LIF file");
  }
  const { layouts } = checked(source, (value) => validate(lifSchema, value));
  const types = vehicleTypesIn(layouts);
  if (vehicleType !== undefined && !types.includes(vehicleType)) {
    throw new InputError(`--vehicle-type: ${unknownName("vehicle type", vehicleType, types)}`);
  }
  const site = siteFor(layouts, vehicleType);
  if (vehicleType !== undefined || types.length < 2) return site;
  const advice = "give --vehicle-type to keep only the nodes and edges that one may use";
  const warning = `the lanes of several vehicle types are mixed (${listOf(types.map(quote))}); ${advice}`;
  const byVehicleType = () => new Map(types.map((type) => [type, siteFor(layouts, type)]));
  return { ...site, warnings: [warning, ...site.warnings], byVehicleType };
}

function siteFor(layouts: readonly LifLayout[], vehicleType: string | undefined): Site {
  const reader = new LifReader(vehicleType);
  const scopes = layouts.map((layout, index) => ({ layout, renamed: reader.addNodes(layout, index) }));
  for (const { layout, renamed } of scopes) {
    const nodeId = (id: string) => renamed.get(id) ?? id;
    reader.addEdges(layout, nodeId);
    reader.addStations(layout, nodeId);
  }
  return reader.site();
}

function vehicleTypesIn(layouts: readonly LifLayout[]): string[] {
  const typesOfEach = layouts
    .flatMap(({ nodes, edges }) => [
      ...nodes.map((node) => node.vehicleTypeNodeProperties),
      ...edges.map((edge) => edge.vehicleTypeEdgeProperties),
    ])
    .map((entries) => entries.flatMap(({ vehicleTypeId }) => vehicleTypeId ?? []));
  return [...new Set(typesOfEach.flat())];
}

class LifReader {
  readonly builder = new SiteBuilder();
  readonly #vehicleType: string | undefined;
  readonly #closedNodes = new Set<string>();
  /** By node, the types of the actions that it offers. */
  readonly #actions = new Map<string, readonly string[]>();
  readonly #stationNodes = new Set<string>();
  readonly #parkingNodes: string[] = [];

  constructor(vehicleType: string | undefined) {
    this.#vehicleType = vehicleType;
  }

  /** Returns the new IDs of the nodes whose own an earlier layout has taken. */
  addNodes({ layoutId, nodes }: LifLayout, index: number): Map<string, string> {
    const renamed = new Map<string, string>();
    const own = new Set<string>();
    for (const { nodeId, mapId: map, nodePosition, vehicleTypeNodeProperties } of nodes) {
      const properties = this.#propertiesIn(vehicleTypeNodeProperties, nodeId);
      if (properties === "closed") {
        this.#closedNodes.add(nodeId);
        continue;
      }
      const twin = this.builder.nodes.get(nodeId);
      if (twin?.x === nodePosition.x && twin.y === nodePosition.y && twin.map === map) continue;
      if (own.has(nodeId)) {
        this.builder.warn("of nodes that share an ID, only the first is kept", nodeId);
        continue;
      }
      const id = twin ? `${layoutId ?? index + 1}/${nodeId}` : nodeId;
      if (twin) this.builder.warn("nodes whose ID an earlier layout has too are renamed", id);
      own.add(nodeId);
      const entries = this.#vehicleType === undefined ? vehicleTypeNodeProperties : properties ? [properties] : [];
      this.#actions.set(
        id,
        entries.flatMap(({ actions }) => actions.flatMap(({ actionType }) => actionType ?? [])),
      );
      renamed.set(nodeId, id);
      this.builder.nodes.set(id, { id, ...nodePosition, map, theta: this.#angle(properties?.theta, id) });
    }
    return renamed;
  }

  addEdges({ edges }: LifLayout, nodeId: (id: string) => string): void {
    for (const { edgeId: id, startNodeId, endNodeId, vehicleTypeEdgeProperties } of edges) {
      const [from, to, name] = [nodeId(startNodeId), nodeId(endNodeId), id ?? `${startNodeId}-${endNodeId}`];
      if ([from, to].some((end) => this.#closedNodes.has(end) && !this.builder.nodes.has(end))) continue;
      const properties = this.#propertiesIn(vehicleTypeEdgeProperties, name);
      if (properties === "closed") continue;
      const { maxSpeed, vehicleOrientation, orientationType, rotationAllowed, loadRestriction, trajectory } =
        properties ?? {};
      if (loadRestriction?.loaded === false && loadRestriction.unloaded === false) {
        this.builder.warn("edges closed to both loaded and empty vehicles are left out", name);
        continue;
      }
      if (loadRestriction?.loaded === false || loadRestriction?.unloaded === false) {
        this.builder.warn("edges for loaded or for empty vehicles only are opened to both", name);
      }
      if (trajectory && trajectory.controlPoints.length > 2) this.builder.warn("curves are taken as straight", name);
      this.builder.addEdge({
        id,
        from,
        to,
        maxSpeed: maxSpeed !== undefined && maxSpeed > 0 ? maxSpeed : undefined,
        orientation: this.#angle(vehicleOrientation, name),
        orientationType: vehicleOrientation === undefined ? undefined : orientationType,
        rotationAllowed,
      });
    }
  }

  addStations({ stations }: LifLayout, nodeId: (id: string) => string): void {
    for (const { stationId: id, stationName, stationType, stationDescription, interactionNodeIds } of stations) {
      const nodes = interactionNodeIds.map(nodeId);
      const actions = nodes.flatMap((node) => this.#actions.get(node) ?? []);
      const { use, charges } = purposeOf(actions, [id, stationName, stationType]);
      const charging = actions.some(isCharging) ? nodes.filter((node) => this.#charges(node)) : nodes;
      this.builder.addStation({ id, description: stationName, nodes, use }, charges ? charging : undefined);
      for (const node of nodes) this.#stationNodes.add(node);
      if (use === "charging" && speaksOfParking(id, stationName, stationDescription)) this.#parkingNodes.push(...nodes);
    }
  }

  /** A node that offers charging is a charger, though no station names it. */
  site(): Site {
    for (const node of this.#actions.keys()) {
      if (this.#stationNodes.has(node) || !this.#charges(node)) continue;
      const id = this.builder.hasStation(node) ? `${node} (charger)` : node;
      this.builder.addStation({ id, description: undefined, nodes: [node], use: "charging" }, [node]);
    }
    return this.builder.site(this.#parkingNodes);
  }

  #charges(node: string): boolean {
    return this.#actions.get(node)?.some(isCharging) ?? false;
  }

  /** What names no vehicle type is open to all. */
  #propertiesIn<Entry extends ForVehicleType>(entries: readonly Entry[], name: string): Entry | undefined | "closed" {
    const chosen = this.#vehicleType;
    const entry = entries.find(({ vehicleTypeId = chosen }) => chosen === undefined || vehicleTypeId === chosen);
    if (entry?.actions.some(({ requirementType }) => requirementType === "REQUIRED")) {
      this.builder.warn("required actions are not kept, and so will not be sent to vehicles", name);
    }
    return entry ?? (entries.length > 0 ? "closed" : undefined);
  }

  #angle(radians: number | undefined, name: string): number | undefined {
    if (radians === undefined) return undefined;
    if (Math.abs(radians) < 2 * Math.PI + 0.01) return wrapped(radians);
    this.builder.warn("angles too large to be radians are left out", name);
    return undefined;
  }
}

import { handlingOf, requiredActions, tellingActions, warnOfActions } from "./lif-actions.ts";
import type { LifAction, LifLayout } from "./lif-schema.ts";
import { measuredCurve } from "./nurbs.ts";
import { isCharging, purposeOf, speaksOfParking } from "./purpose.ts";
import { rounded, type Site, SiteBuilder, warningOn, wrapped } from "./site.ts";

type NodeId = (written: string) => string;
type EdgeProperties = LifLayout["edges"][number]["vehicleTypeEdgeProperties"][number];

/** In metres. A curve that keeps closer to the straight line is as good as straight. */
const NOTABLE_BOW = 0.1;

/** What one type of vehicle sees of a LIF file's layouts; without a type, all that any may use. */
export function readLayouts(layouts: readonly LifLayout[], vehicleType: string | undefined): Site {
  const reader = new LifReader(vehicleType);
  const scopes = layouts.map((layout, index) => ({ layout, nodeId: reader.addNodes(layout, index) }));
  for (const { layout, nodeId } of scopes) reader.addEdges(layout, nodeId);
  reader.addStations(
    scopes.flatMap(({ layout, nodeId }) =>
      layout.stations.map((station) => ({ ...station, interactionNodeIds: station.interactionNodeIds.map(nodeId) })),
    ),
  );
  return reader.site();
}

class LifReader {
  readonly #builder = new SiteBuilder();
  readonly #vehicleType: string | undefined;
  readonly #closedNodes = new Set<string>();
  /** By node. */
  readonly #actions = new Map<string, readonly LifAction[]>();
  readonly #bowed = new Set<string>();

  constructor(vehicleType: string | undefined) {
    this.#vehicleType = vehicleType;
  }

  site(): Site {
    const flaw =
      "the clearance is kept from the straight line between an edge's ends, so leave room beside these curves";
    return { ...this.#builder.site(), traffic: () => ({ radii: [], warnings: warningOn(flaw, this.#bowed) }) };
  }

  /** A node whose ID an earlier layout has taken gets a new one. */
  addNodes({ layoutId, nodes }: LifLayout, index: number): NodeId {
    const builder = this.#builder;
    const ids = new Map<string, string>();
    for (const { nodeId, mapId: map, nodePosition, vehicleTypeNodeProperties } of nodes) {
      const entries = this.#entriesIn(vehicleTypeNodeProperties);
      if (!entries) {
        this.#closedNodes.add(nodeId);
        continue;
      }
      const twin = builder.nodes.get(nodeId);
      if (twin?.x === nodePosition.x && twin.y === nodePosition.y && twin.map === map) continue;
      if (ids.has(nodeId)) {
        builder.warn("of nodes that share an ID, only the first is kept", nodeId);
        continue;
      }
      const id = twin ? `${layoutId ?? index + 1}/${nodeId}` : nodeId;
      if (twin) builder.warn("nodes whose ID an earlier layout has too are renamed", id);
      ids.set(nodeId, id);
      this.#actions.set(
        id,
        entries.flatMap(({ actions = [] }) => actions),
      );
      const theta = this.#agreed(
        "headings",
        id,
        entries.map(({ theta }) => this.#angle(theta, id)),
      );
      const actions = this.#agreed(
        "required actions",
        id,
        entries.map(({ actions }) => requiredActions(actions)),
      );
      const offers = new Set(entries.map(({ actions = [] }) => tellingActions(actions).sort().join()));
      if (offers.size > 1) builder.warn("all vehicle types may pick, drop or charge where the file lets only some", id);
      builder.nodes.set(id, { id, ...nodePosition, map, theta, actions });
    }
    return (written) => ids.get(written) ?? written;
  }

  /** An edge takes the rules of the first type that may use it. */
  addEdges({ edges }: LifLayout, nodeId: NodeId): void {
    const builder = this.#builder;
    for (const { edgeId: id, startNodeId, endNodeId, vehicleTypeEdgeProperties } of edges) {
      const [from, to, name] = [nodeId(startNodeId), nodeId(endNodeId), id ?? `${startNodeId}-${endNodeId}`];
      if ([from, to].some((end) => this.#closedNodes.has(end) && !builder.nodes.has(end))) continue;
      const entries = this.#entriesIn(vehicleTypeEdgeProperties);
      if (!entries) continue;
      const open = entries.filter(({ loadRestriction: may }) => may?.loaded !== false || may.unloaded !== false);
      if (open.length < entries.length)
        builder.warn("edges closed to both loaded and empty vehicles are left out", name);
      if (open.length === 0 && entries.length > 0) continue;
      const [rules] = open.map((entry) => ({
        ...this.#rulesOf(entry, name),
        ...this.#curveOf(entry, [from, to], name),
      }));
      builder.addEdge({ id, from, to, ...rules });
    }
  }

  addStations(stations: LifLayout["stations"]): void {
    const builder = this.#builder;
    const actionsOn = (node: string) => this.#actions.get(node) ?? [];
    const charges = (node: string) => tellingActions(actionsOn(node)).some(isCharging);
    const stationsOn = new Map<string, number>();
    for (const node of stations.flatMap(({ interactionNodeIds }) => [...new Set(interactionNodeIds)])) {
      stationsOn.set(node, (stationsOn.get(node) ?? 0) + 1);
    }
    for (const { stationId: id, stationName, interactionNodeIds: nodes, ...station } of stations) {
      const purpose = purposeOf(tellingActions(nodes.flatMap(actionsOn)), [id, stationName, station.stationType]);
      const onDispute = () =>
        builder.warn("action parameters that differ between vehicle types or actions are not kept", id);
      const handlingOn = (node: string) =>
        handlingOf(actionsOn(node), { height: station.stationHeight, isShared: stationsOn.get(node) !== 1 }, onDispute);
      const handling = new Map(nodes.map((node) => [node, handlingOn(node)]));
      const charging = nodes.some(charges) ? nodes.filter(charges) : nodes;
      builder.addStation(
        { id, description: stationName, nodes, use: purpose.use, handling },
        purpose.charges ? charging : undefined,
      );
      if (purpose.use !== "charging" || !speaksOfParking(id, stationName, station.stationDescription)) continue;
      for (const node of nodes) builder.parkingNodes.add(node);
    }
    // A node that offers charging is a charger, though no station names it.
    for (const [node, actions] of this.#actions) {
      warnOfActions(builder, actions, node, stationsOn.has(node) || charges(node));
      if (stationsOn.has(node) || !charges(node)) continue;
      const id = builder.hasStation(node) ? `${node} (charger)` : node;
      builder.addStation({ id, description: undefined, nodes: [node], use: "charging" }, [node]);
    }
  }

  #rulesOf(entry: EdgeProperties, name: string) {
    const { maxSpeed = 0, vehicleOrientation, loadRestriction: may } = entry;
    const warnIf = (isSo: unknown, flaw: string) => isSo && this.#builder.warn(flaw, name);
    const turns = [entry.rotationAtStartNodeAllowed, entry.rotationAtEndNodeAllowed];
    warnIf(
      may?.loaded === false || may?.unloaded === false,
      "edges for loaded or for empty vehicles only are opened to both",
    );
    warnIf(may?.loaded !== false && may?.loadSetNames?.length, "edges for certain load sets are opened to all loads");
    warnIf(
      turns.some((turn = "BOTH") => turn !== "BOTH"),
      "limits on turning at the ends of edges are not kept",
    );
    warnIf(entry.reentryAllowed === false, "vehicles may be put back to work on edges that forbid it (reentryAllowed)");
    warnOfActions(this.#builder, entry.actions ?? [], name, false);
    // Exporters write 0 for a limit that is not set.
    return {
      maxSpeed: maxSpeed > 0 ? maxSpeed : undefined,
      orientation: this.#angle(vehicleOrientation, name),
      orientationType: vehicleOrientation === undefined ? undefined : entry.orientationType,
      rotationAllowed: entry.rotationAllowed,
      maxRotationSpeed: entry.maxRotationSpeed || undefined,
      minHeight: entry.minHeight || undefined,
      maxHeight: entry.maxHeight || undefined,
      actions: requiredActions(entry.actions),
    };
  }

  #curveOf({ trajectory }: EdgeProperties, ends: readonly string[], name: string) {
    const [start, end] = ends.map((node) => this.#builder.nodes.get(node));
    if (!trajectory?.controlPoints.length || !start || !end) return {};
    const curve = measuredCurve(trajectory, start, end);
    if (typeof curve === "string") {
      const flaw =
        curve === "malformed"
          ? "whose degree, knots and points do not fit together"
          : "that do not join their edge's nodes";
      this.#builder.warn(`trajectories ${flaw} are dropped, and the edge is taken as straight`, name);
      return {};
    }
    if (curve.bow > NOTABLE_BOW) this.#bowed.add(name);
    return { length: rounded(curve.length), trajectory: curve.trajectory };
  }

  /** Undefined for a node or an edge that is closed. What names no vehicle type is open to all. */
  #entriesIn<Entry extends { readonly vehicleTypeId?: string | undefined }>(entries: readonly Entry[]) {
    const chosen = this.#vehicleType;
    if (chosen === undefined || entries.length === 0) return entries;
    const entry = entries.find(({ vehicleTypeId = chosen }) => vehicleTypeId === chosen);
    return entry && [entry];
  }

  /** A node is the same for all types of vehicle. */
  #agreed<Value>(what: string, node: string, values: readonly Value[]): Value | undefined {
    if (new Set(values.map((value) => JSON.stringify(value))).size <= 1) return values[0];
    this.#builder.warn(`${what} that differ between vehicle types are not kept`, node);
    return undefined;
  }

  #angle(radians: number | undefined, name: string): number | undefined {
    if (radians === undefined) return undefined;
    if (Math.abs(radians) < 2 * Math.PI + 0.01) return wrapped(radians);
    this.#builder.warn("angles too large to be radians are left out", name);
    return undefined;
  }
}

import { whyLowOnCharge } from "../../../dispatch/vehicles/battery.ts";
import { type PlantModel, waitingNodeOf, waysOf } from "../../../model/plant-model.ts";
import type { Spot } from "../../../model/ways/ways.ts";
import { counted, listOf, quote } from "../../../support/wording.ts";
import { faultOf, warningsOf } from "../availability.ts";
import { Channel } from "../channel.ts";
import { BUSY, conditionOf } from "../condition.ts";
import type { Factsheet } from "../factsheet.ts";
import { factsheetWarnings } from "../factsheet-warnings.ts";
import { readsFactsheet, topicPrefixesOf, type VehicleSettings } from "../settings.ts";
import type { Site } from "../site.ts";
import { namesNoPlace, type VehicleState } from "../vehicle-state.ts";
import { asHeard, type Hearing } from "./listening.ts";

const CLIENTS = { isaac: "NVIDIA's Isaac client", inorbit: "a ROS client, such as InOrbit's" };

/** In words for whoever sets the vehicle up. */
export interface Verdict {
  readonly robot: string;
  /** It would get orders with the plant file as it is. */
  readonly ready: boolean;
  readonly speaks: string[];
  readonly stands?: string | undefined;
  /** What would keep it from orders. */
  readonly obstacles: string[];
  readonly warnings: string[];
  /** To be added under the robot's `vda5050`. */
  readonly settings: Record<string, string | number | boolean>;
  /** Where a drive would begin. */
  readonly spot?: Spot | undefined;
}

export function verdictOn(hearing: Hearing, settings: VehicleSettings, model: PlantModel, site: Site): Verdict {
  const { robot } = settings;
  if (!hearing.state || hearing.hasUnreadableState) {
    return { robot, ready: false, speaks: [], obstacles: [whyUnheard(hearing, settings)], warnings: [], settings: {} };
  }
  const spoken = asHeard(settings, hearing);
  const factsheet = readsFactsheet(spoken) ? hearing.factsheet : undefined;
  const channel = new Channel(
    { settings: spoken, site, uniqueId: () => "", publish() {} },
    hearing.identity,
    factsheet,
  );
  const state = channel.understand(hearing.state);
  const spot = namesNoPlace(state) ? { node: waitingNodeOf(model, robot) } : site.locate(state, settings.nodeTolerance);
  const needs = needsOf(hearing, settings, state);
  const obstacles = [...needs.flatMap(({ obstacle }) => obstacle ?? []), ...obstaclesOf(state, spoken, spot, model)];
  return {
    robot,
    ready: obstacles.length === 0,
    speaks: speechOf(hearing, hearing.state, spoken, factsheet),
    stands: placeOf(state, spot, site),
    obstacles,
    warnings: [
      ...needs.flatMap(({ warning }) => warning ?? []),
      ...warningsOf(state).map((words) => `reports: ${words}`),
      ...(factsheet ? factsheetWarnings(model, settings, factsheet) : []),
      ...unsendableEdges(channel, model, robot),
    ],
    settings: Object.assign({}, ...needs.map(({ setting }) => setting)),
    spot,
  };
}

function whyUnheard(hearing: Hearing, { serialNumber, manufacturer }: VehicleSettings): string {
  const { noBroker, hasUnreadableState, identity, connection, others } = hearing;
  if (noBroker !== undefined) return `there is no connection to the MQTT broker: ${noBroker}`;
  if (hasUnreadableState) return "its state cannot be read as one of VDA 5050";
  if (identity)
    return `it has sent no state${connection ? `, and its last word on its connection is ${quote(connection)}` : ""}`;
  const name = `serial number ${quote(serialNumber)}${manufacturer ? ` from ${quote(manufacturer)}` : ""}`;
  const advice = `these were: ${listOf([...others].sort())}. If it is one of them, set its manufacturer and serialNumber`;
  return `no vehicle with ${name} was heard${others.size > 0 ? `, but ${advice}` : ", nor any other"}`;
}

function speechOf({ identity }: Hearing, state: VehicleState, settings: VehicleSettings, factsheet?: Factsheet) {
  const { topicPrefix, manufacturer, version } = identity ?? {};
  const stated = state.version || version;
  const { batteryState, loads } = state;
  return [
    `${stated ? `VDA 5050 ${stated}` : "VDA 5050 of no stated version"}, on ${topicPrefix}/${manufacturer}/${settings.serialNumber}`,
    batteryState &&
      `its charge is ${Math.round(batteryState.batteryCharge)} %${batteryState.charging ? ", and it is charging" : ""}`,
    loads ? undefined : "it does not say whether it is loaded",
    factsheet ? factsheetInWords(factsheet) : readsFactsheet(settings) ? "it has given no factsheet" : undefined,
  ].filter((line) => line !== undefined);
}

function factsheetInWords(factsheet: Factsheet): string {
  const { series, speed, nodes, messageBytes, idLength, hasNumericalIds, orderInterval, charging } = factsheet;
  const facts = [
    series && `series ${series}`,
    speed && `up to ${speed} m/s`,
    nodes && `${nodes} nodes at a time`,
    messageBytes && `${messageBytes} bytes in a message`,
    idLength && `IDs of ${idLength} characters`,
    hasNumericalIds && "only numbers as IDs",
    orderInterval && `${orderInterval} s between orders`,
    charging?.critical && `a critical charge of ${charging.critical} %`,
    charging?.most && `charging up to ${charging.most} %`,
  ].filter(Boolean);
  return facts.length > 0 ? `its factsheet says: ${facts.join(", ")}` : "its factsheet sets no limits";
}

function placeOf(state: VehicleState, spot: Spot | undefined, site: Site): string {
  const { agvPosition: position, lastNodeId } = state;
  if (namesNoPlace(state)) return `nowhere that it names, and is taken to be on its parking place, ${spot?.node}`;
  if (!position)
    return spot
      ? `on node ${spot.node}, going by its last node`
      : `on ${quote(lastNodeId)}, which is no node of the layout`;
  if (!position.positionInitialized) return "it does not know where";
  const at = `at x ${position.x.toFixed(2)}, y ${position.y.toFixed(2)}${position.mapId ? ` on map ${quote(position.mapId)}` : ""}`;
  if (spot?.toward !== undefined) return `${at}, on the edge from ${spot.node} to ${spot.toward}`;
  const metresTo = (node: string) => site.metresFrom(node, state);
  const node = spot?.node ?? site.nodeIds.reduce((best, other) => (metresTo(other) < metresTo(best) ? other : best));
  const gap = `${metresTo(node).toFixed(2)} m from`;
  return spot ? `${at}, on node ${node}, ${gap} its centre` : `${at}, off the layout, ${gap} the nearest node, ${node}`;
}

/** By the rules that the dispatcher itself goes by. */
function obstaclesOf(state: VehicleState, settings: VehicleSettings, spot: Spot | undefined, model: PlantModel) {
  const condition = conditionOf(state, {
    ...{ settings, exchange: undefined, troubles: [], isPauseOurs: false, chargingLimits: undefined, now: 0 },
    locate: () => spot,
    pointOff: () => undefined,
  });
  const [fault, home] = [faultOf(state), waitingNodeOf(model, settings.robot)];
  return [
    fault && `fault: ${fault}`,
    // Whether an order or a load belongs to a trip, only a running dispatcher knows.
    ...condition.obstacles.map((words) => (words === BUSY ? `busy with the order ${quote(state.orderId)}` : words)),
    condition.charge === undefined ? undefined : whyLowOnCharge(condition, settings.leastCharge),
    condition.isLoaded ? "carries a load" : undefined,
    spot && !waysOf(model, settings.robot).route(spot, home)
      ? `no way leads from there to its parking place, ${home}`
      : undefined,
  ].filter((obstacle) => obstacle !== undefined);
}

interface Need {
  readonly setting?: Verdict["settings"];
  readonly obstacle?: string;
  readonly warning?: string;
}

function needsOf(hearing: Hearing, settings: VehicleSettings, state: VehicleState): Need[] {
  const { topicPrefix = "", version, map } = hearing.identity ?? {};
  const { profile } = asHeard(settings, hearing);
  const needs: Need[] = [];
  if (!topicPrefixesOf(settings).includes(topicPrefix))
    needs.push({ setting: { topicPrefix }, obstacle: `the dispatcher would not listen on ${topicPrefix}` });
  if (profile !== settings.profile && (profile === "isaac" || profile === "inorbit")) {
    const words = `its state looks like that of ${CLIENTS[profile]}, which needs a profile`;
    needs.push({ setting: { profile }, [profile === "isaac" ? "obstacle" : "warning"]: words });
  }
  if (version && settings.version && version[0] !== settings.version[0])
    needs.push({
      setting: { version: `${version.slice(0, 3)}.0` },
      obstacle: `the plant file sets version ${settings.version}`,
    });
  if (map && settings.map && map !== settings.map)
    needs.push({
      setting: { map },
      warning: `the plant file sets the map ${quote(settings.map)}, and it is on ${quote(map)}`,
    });
  if (!state.batteryState && settings.leastCharge > 0)
    needs.push({ setting: { leastCharge: 0 }, obstacle: "its charge is missing or cannot be read" });
  if (hearing.answers === "under the other key")
    needs.push({
      setting: { alsoInstantActionsKey: true },
      obstacle: "it reads instant actions only under the key instantActions",
    });
  if (hearing.answers === "no")
    needs.push({
      warning: "it did not list a request for its state, so it may not hear a cancellation or a pause either",
    });
  return needs;
}

function unsendableEdges(channel: Channel, model: PlantModel, robot: string): string[] {
  const order = { orderId: "tf-0", action: undefined, station: undefined, revision: 0, updateId: 0, isCut: false };
  const objections = (model.layout?.edges ?? []).flatMap(
    ({ from, to }) =>
      (waysOf(model, robot).edge(from, to) !== undefined &&
        channel.objectionTo({ ...order, nodes: [from, to], joint: 0, base: 1, last: 1 })) ||
      [],
  );
  return objections.length > 0
    ? [`cannot be sent along ${counted(objections.length, "edge")}, as ${objections[0]}`]
    : [];
}

import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { BrokerAccess } from "../broker-access.ts";
import { BrokerLink } from "../broker-link.ts";
import { Channel, type Identity } from "../channel.ts";
import { profileOf, versionToSpeak } from "../dialect.ts";
import { type Factsheet, readFactsheet } from "../factsheet.ts";
import { likelyProfileOf } from "../profiles.ts";
import { readsFactsheet, topicPrefixesOf, type VehicleSettings } from "../settings.ts";
import type { Site } from "../site.ts";
import { isAutomatic, OWN_ID_PREFIX, readConnection, readState, type VehicleState } from "../vehicle-state.ts";
import type { InstantActionType } from "../wire/messages.ts";

/** Longer than any known client keeps quiet that a request in the wrong form could bring down. */
const SECONDS_BEFORE_ASKING = 6;
const MOST_OTHERS = 1000;

/** All that one vehicle has said. */
export interface Hearing {
  /** Why the broker could not be reached, if it could not. */
  noBroker?: string | undefined;
  /** Where a vehicle with its serial number was heard last. */
  identity?: Identity | undefined;
  connection?: string | undefined;
  /** Its latest state that was not retained, as it came. */
  state?: VehicleState | undefined;
  hasUnreadableState?: boolean;
  factsheet?: Factsheet | undefined;
  /** How it took a request for its state; absent if it was not asked. */
  answers?: "yes" | "under the other key" | "no";
  /** The other vehicles on the broker, as `manufacturer/serialNumber`. */
  readonly others: Set<string>;
}

/** Listens to one vehicle for up to `seconds`. It sends only requests for its state and its factsheet. */
export async function listenTo(settings: VehicleSettings, site: Site, access: BrokerAccess, seconds: number) {
  const hearing: Hearing = { others: new Set() };
  const prefixes = [...topicPrefixesOf(settings), "+/+"];
  const link = new BrokerLink({
    options: access.options,
    topics: prefixes.flatMap((prefix) => ["connection", "factsheet", "state"].map((kind) => `${prefix}/+/+/${kind}`)),
    onUp() {},
    onDown() {},
    onMessage: (topic, text, isRetained) => hear(hearing, settings, topic, text, isRetained),
  });
  const [runId, counter] = [randomBytes(6).toString("hex"), { count: 0 }];
  const uniqueId = () => `${OWN_ID_PREFIX}${runId}-${++counter.count}`;
  const ask = (actionType: InstantActionType, changes: Partial<VehicleSettings> = {}) => {
    const spoken = { ...asHeard(settings, hearing), ...changes };
    const parts = { settings: spoken, site, uniqueId, publish: link.publish.bind(link) };
    const channel = new Channel(parts, hearing.identity, readsFactsheet(spoken) ? hearing.factsheet : undefined);
    const id = channel.sendInstantAction(actionType);
    const isListed = ({ actionId }: { actionId: string }) => actionId === id;
    return () => hearing.state !== undefined && channel.understand(hearing.state).actionStates.some(isListed);
  };

  try {
    await until(() => link.downBecause !== "connecting", seconds);
    hearing.noBroker = link.downBecause;
    if (hearing.noBroker !== undefined) return hearing;
    const unasked = Math.min(SECONDS_BEFORE_ASKING, seconds);
    const isHeard = () => hearing.state !== undefined || hearing.hasUnreadableState === true;
    if (!(await until(isHeard, unasked)) && seconds > unasked) {
      if (profileOf(settings).asksForState !== "never") ask("stateRequest");
      await until(isHeard, seconds - unasked);
    }
    if (hearing.state && isAutomatic(hearing.state)) await question(hearing, asHeard(settings, hearing), ask);
    return hearing;
  } finally {
    await link.close();
  }
}

/** The settings under which the vehicle would be understood, going by what it has said. */
export function asHeard(settings: VehicleSettings, { identity, state }: Hearing): VehicleSettings {
  return {
    ...settings,
    topicPrefix: identity?.topicPrefix ?? settings.topicPrefix,
    manufacturer: identity?.manufacturer ?? settings.manufacturer,
    profile: settings.profile ?? (state && likelyProfileOf(state)),
  };
}

type Ask = (actionType: InstantActionType, changes?: Partial<VehicleSettings>) => () => boolean;

async function question(hearing: Hearing, settings: VehicleSettings, ask: Ask): Promise<void> {
  const { resendAfter } = settings;
  if (profileOf(settings).asksForState === "never") return;
  const otherKey = { alsoInstantActionsKey: true };
  if (await until(ask("stateRequest"), resendAfter)) hearing.answers = "yes";
  else if (!(await until(ask("stateRequest", otherKey), resendAfter))) hearing.answers = "no";
  // The first may only have been lost.
  else hearing.answers = (await until(ask("stateRequest"), resendAfter)) ? "yes" : "under the other key";
  if (hearing.factsheet || hearing.answers === "no" || !readsFactsheet(settings)) return;
  ask("factsheetRequest", hearing.answers === "yes" ? {} : otherKey);
  await until(() => hearing.factsheet !== undefined, resendAfter);
}

function hear(hearing: Hearing, settings: VehicleSettings, topic: string, text: string, isRetained: boolean): void {
  const levels = topic.split("/");
  const [manufacturer = "", serialNumber = "", kind] = levels.slice(-3);
  const topicPrefix = levels.slice(0, -3).join("/");
  if (text === "") return;
  if (serialNumber !== settings.serialNumber || manufacturer !== (settings.manufacturer ?? manufacturer)) {
    if (hearing.others.size < MOST_OTHERS) hearing.others.add(`${manufacturer}/${serialNumber}`);
    return;
  }
  const known = hearing.identity;
  const isElsewhere = known && (known.topicPrefix !== topicPrefix || known.manufacturer !== manufacturer);
  const connection = kind === "connection" ? readConnection(text) : undefined;
  const state = kind === "state" ? readState(text) : undefined;
  // What an earlier version or a namesake has left on the broker gives way to a vehicle that is there.
  const isThere = connection?.connectionState === "ONLINE" || (kind === "state" && !isRetained);
  if (isElsewhere && (hearing.state || !isThere)) return;
  if (isElsewhere) hearing.factsheet = hearing.connection = undefined;
  const version = versionToSpeak(state?.version ?? connection?.version ?? "") ?? known?.version;
  hearing.identity = { topicPrefix, manufacturer, version, map: state?.agvPosition?.mapId || known?.map };
  hearing.connection = connection?.connectionState ?? hearing.connection;
  if (kind === "factsheet") hearing.factsheet = readFactsheet(text);
  if (kind !== "state" || isRetained) return;
  hearing.state = state ?? hearing.state;
  hearing.hasUnreadableState = state === undefined;
}

/** Whether it came true in time. */
export async function until(isTrue: () => boolean, seconds: number): Promise<boolean> {
  const end = performance.now() + seconds * 1000;
  while (!isTrue() && performance.now() < end) await sleep(20);
  return isTrue();
}

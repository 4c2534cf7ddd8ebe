import type { Led } from "../../dispatch/call-boxes.ts";
import type { CallBox, KismeRoutes, KismeSettings } from "../../model/call-box.ts";
import type { Credentials } from "./credentials.ts";
import type { Lamp, Sample } from "./datapoints.ts";
import type { Rest } from "./rest.ts";
import type { StreamAddress } from "./stream.ts";

export type Asset = NonNullable<CallBox["kisme"]>;

/** One of the two APIs that are known of KIS.ME. */
export interface Dialect {
  /** The LEDs that every box has. Others are driven once the box has reported them. */
  readonly lamps: readonly Lamp[];
  /** Whether `read` is the first REST request, and so the one that shows a wrong key. */
  readonly readingTestsKey: boolean;
  subscribe(assets: readonly Asset[], signal: AbortSignal): Promise<StreamAddress>;
  read(asset: Asset, signal: AbortSignal): Promise<Sample[]>;
  setLed(asset: Asset, lamp: Lamp, led: Led, signal: AbortSignal): Promise<void>;
  /** Throws `Malformed`. Undefined for an event that is not our concern. */
  parse(
    event: Readonly<Record<string, unknown>>,
  ): { readonly assetId: unknown; readonly sample: Sample | undefined } | undefined;
}

export interface DialectParts {
  readonly settings: KismeSettings;
  readonly rest: Rest;
  readonly credentials: Credentials;
}

export const ROUTES = {
  kisapi: {
    assets: "/assets",
    subscribe: "/websockets",
    read: "/assets/{urn}/{datapoint}/datapointValues?limit=1",
    setLed: "/assets/{urn}/setLed",
    topic: "/topic/{subscription}",
  },
  // The paper names neither the stream's address nor its topics.
  paper: {
    stream: "/ws",
    read: "/assets/{id}/datapoints",
    setLed: "/assets/{id}/datapoints",
    topic: "/topic/assets.{id}",
  },
} satisfies Record<KismeSettings["dialect"], Partial<KismeRoutes>>;

type Names = Readonly<Record<string, string | number | undefined>>;

export function fillTopic(template: string, names: Names, escaped = (text: string) => text): string {
  return template.replace(/\{(\w+)\}/g, (_, name: string) => escaped(String(names[name])));
}

/** A colon may stand in a path, and a URN has several. */
export function fillPath(template: string, names: Names): string {
  return fillTopic(template, names, (text) => encodeURIComponent(text).replaceAll("%3A", ":"));
}

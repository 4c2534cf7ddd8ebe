import { z } from "zod";
import { CloudError } from "./cloud-error.ts";
import { fieldsOf, listIn, Malformed, sampleOf } from "./datapoints.ts";
import { type Asset, type Dialect, type DialectParts, fillPath, fillTopic, ROUTES } from "./dialect.ts";

const subscriptionSchema = z.object({
  subscriptionId: z.union([z.string().min(1), z.number()]),
  subscriptionUris: z.tuple([z.url({ protocol: /^(ws|http)s?$/ })], z.unknown()),
});

const READ = ["deviceStatus", "button2Color", "button1Color"] as const;

/** The API as public clients of the real cloud use it. */
export function kisapiDialect({ settings, rest }: DialectParts): Dialect {
  const routes = { ...ROUTES.kisapi, ...settings.routes };
  let listedUrns = new Map<string, unknown>();

  function pathFor(route: string, { assetId, urn }: Asset, datapoint?: string): string {
    const known = urn ?? listedUrns.get(String(assetId));
    if (typeof known !== "string" && route.includes("{urn}")) {
      throw new CloudError(`the cloud lists no asset ${assetId}; check its assetId, or give its urn`);
    }
    return fillPath(route, { id: assetId, urn: String(known), datapoint });
  }

  return {
    lamps: ["button1Color", "button2Color"],
    readingTestsKey: false,

    // How long a subscription lives is not known, so each connection asks for its own.
    async subscribe(assets, signal) {
      if (assets.some(({ urn }) => urn === undefined)) {
        const listed = listIn(await rest.call("listing the assets", routes.assets, signal)) ?? [];
        listedUrns = new Map(listed.map(fieldsOf).map(({ id, urn }) => [String(id), urn]));
      }
      const body = { assetIds: assets.map(({ assetId }) => assetId), subscribeTo: "datapoint" };
      const { data } = subscriptionSchema.safeParse(await rest.call("subscribing", routes.subscribe, signal, body));
      if (!data)
        throw new CloudError("subscribing gave no subscriptionId and WebSocket address; check url and dialect");
      // The address is itself the permit, and may be another host's: the key is not sent there.
      const topic = fillTopic(routes.topic, { subscription: data.subscriptionId });
      return { url: data.subscriptionUris[0], headers: {}, topics: [topic] };
    },

    async read(asset, signal) {
      const answers = await Promise.allSettled(
        READ.map(async (datapoint) => {
          const reply = await rest.call("reading the state", pathFor(routes.read, asset, datapoint), signal);
          const { value, timestamp } = fieldsOf(listIn(reply)?.[0] ?? reply);
          return value === undefined ? undefined : sampleOf(datapoint, value, timestamp);
        }),
      );
      // Not every cloud has deviceStatus. But a press without its selection could order for the wrong station.
      return answers.flatMap((answer, index) => {
        if (answer.status === "fulfilled") return answer.value ?? [];
        if (READ[index] === "deviceStatus") return [];
        throw answer.reason;
      });
    },

    async setLed(asset, lamp, { colour, flashing }, signal) {
      const body = { color: colour, flashing, target: lamp === "button2Color" ? "led2" : "led1" };
      await rest.call("setting an LED", pathFor(routes.setLed, asset), signal, body);
    },

    parse({ type, nodeId, timestamp, info }) {
      if (typeof type !== "string") throw new Malformed("it has no type");
      if (type !== "datapointValuesReceived") return undefined;
      const { key, value, timestamp: measured } = fieldsOf(info);
      return { assetId: nodeId, sample: key === "ledColor" ? undefined : sampleOf(key, value, measured ?? timestamp) };
    },
  };
}

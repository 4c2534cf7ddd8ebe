import { LED_COLOURS } from "./colours.ts";
import { DATAPOINTS, fieldsOf, listIn, sampleOf } from "./datapoints.ts";
import { type Asset, type Dialect, type DialectParts, fillPath, fillTopic, ROUTES } from "./dialect.ts";

const namesOf = ({ assetId, urn }: Asset) => ({ id: assetId, urn });

/** The API of the paper's sections 3.3 to 3.5. */
export function paperDialect({ settings, rest, credentials }: DialectParts): Dialect {
  const routes = { ...ROUTES.paper, ...settings.routes };
  const base = settings.url.replace(/^http/i, "ws").replace(/\/+$/, "");
  return {
    lamps: ["ledColor"],
    readingTestsKey: true,

    async subscribe(assets) {
      return {
        url: routes.stream.startsWith("/") ? base + routes.stream : routes.stream,
        headers: credentials.headers,
        topics: [...new Set(assets.map((asset) => fillTopic(routes.topic, namesOf(asset))))],
      };
    },

    /** The paper does not show the reply: a list of events and a set of values by name are both understood. */
    async read(asset, signal) {
      const reply = await rest.call("reading the state", fillPath(routes.read, namesOf(asset)), signal);
      const entries =
        listIn(reply)?.map(fieldsOf) ??
        Object.entries(fieldsOf(reply)).map(([datapointId, value]) => fieldsOf({ datapointId, value }));
      return DATAPOINTS.flatMap((datapoint) => {
        const { value = null, timestamp } = entries.find(({ datapointId }) => datapointId === datapoint) ?? {};
        return (value !== null && sampleOf(datapoint, value, timestamp)) || [];
      });
    },

    async setLed(asset, lamp, { colour, flashing }, signal) {
      const set = (datapointId: string, value: number) =>
        rest.call("setting an LED", fillPath(routes.setLed, namesOf(asset)), signal, { datapointId, value });
      await set(lamp, LED_COLOURS.indexOf(colour));
      if (lamp === "ledColor") await set("ledMode", flashing ? 1 : 0);
    },

    parse: ({ assetId, datapointId, value, timestamp }) => ({
      assetId,
      sample: sampleOf(datapointId, value, timestamp),
    }),
  };
}

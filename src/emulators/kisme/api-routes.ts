import type { FastifyInstance } from "fastify";
import { z } from "zod";
import { LED_COLOURS } from "../../adapters/kisme/colours.ts";
import { item } from "../../support/item.ts";
import { validate } from "../../support/validate.ts";
import type { EmulatedCloud } from "./cloud.ts";
import { boxWith, Rejection, reachable } from "./rejection.ts";

const subscriptionSchema = z.object({
  assetIds: z.array(z.union([z.int(), z.string()])).min(1),
  subscribeTo: z.literal("datapoint"),
});
const ledSchema = z.object({ color: z.enum(LED_COLOURS), flashing: z.boolean(), target: z.enum(["led1", "led2"]) });
const commandSchema = z.discriminatedUnion("datapointId", [
  z.object({
    datapointId: z.literal("ledColor"),
    value: z
      .int()
      .min(0)
      .max(LED_COLOURS.length - 1),
  }),
  z.object({ datapointId: z.literal("ledMode"), value: z.literal([0, 1]) }),
]);

type OfAsset = { Params: { asset: string; datapoint: string } };

export function addKisapiRoutes(app: FastifyInstance, cloud: EmulatedCloud): void {
  const { boxes } = cloud;
  app.get("/assets", () => boxes.map(({ setUp: { id, assetId, urn } }) => ({ id: assetId, urn, name: id })));

  app.post("/websockets", ({ body, host }) => {
    const subscriptionId = cloud.subscribe(validate(subscriptionSchema, body).assetIds);
    // The real cloud's addresses have been seen with three slashes.
    return { subscriptionId, subscriptionUris: [`ws://${host}///subscriptions/${subscriptionId}`] };
  });

  app.get<OfAsset>("/assets/:asset/:datapoint/datapointValues", ({ params }) => {
    const datapoint = boxWith("urn", params.asset, boxes).datapoints.get(params.datapoint);
    if (!datapoint) throw new Rejection(404, "the box has no such datapoint");
    return [{ value: datapoint.value, timestamp: datapoint.timestamp }];
  });

  app.post<OfAsset>("/assets/:asset/setLed", ({ params, body }) => {
    const { color, flashing, target } = validate(ledSchema, body);
    const lamp = target === "led1" ? "button1Color" : "button2Color";
    reachable(boxWith("urn", params.asset, boxes)).setLed(lamp, { colour: color, flashing });
    return {};
  });
}

export function addPaperRoutes(app: FastifyInstance, { boxes }: EmulatedCloud): void {
  app.get<OfAsset>("/assets/:asset/datapoints", ({ params }) => [
    ...boxWith("assetId", params.asset, boxes).datapoints.values(),
  ]);

  app.post<OfAsset>("/assets/:asset/datapoints", ({ params, body }) => {
    const { datapointId, value } = validate(commandSchema, body);
    const box = reachable(boxWith("assetId", params.asset, boxes));
    if (datapointId === "ledMode") box.setLedMode(value === 1);
    else box.setLed("ledColor", { colour: item(LED_COLOURS, value) });
    return {};
  });
}

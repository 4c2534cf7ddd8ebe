import { expect } from "vitest";
import { eventually, startServer } from "../helpers/processes.ts";
import { addColumns } from "./command-surface.ts";
import { Surface } from "./surface.ts";

/** Routes with what they take and give, and what no schema describes: events, tables and metrics. */
export async function httpSurface() {
  const surface = new Surface();
  const server = await startServer({ args: ["--policy", "fifo"] });
  const text = async (path) => (await fetch(server.address + path)).text();
  addRoutes(surface, JSON.parse(await text("/openapi.json")));

  await server.post("/faults", { kind: "slowdown", robot: "R1", factor: 0.5 });
  for (const button of [1, 2]) await server.post("/call-boxes/box1/press", { button });
  await eventually(async () => expect((await server.get("/trips")).trips).toHaveLength(1));
  await server.post("/robots/R1/disable");
  await addEvents(surface, server.address, '"inService":false');
  for (const table of ["/api/v1/orders.csv", "/api/v1/trips.csv"]) addColumns(surface, table, await text(table));
  for (const [, metric, labels = ""] of (await text("/metrics")).matchAll(/^(tropifleet_\w+)(?:\{(.*)\})?/gm)) {
    surface.add(`metric ${metric}`, { kinds: labels.match(/\w+(?==)/g) ?? [] });
  }
  return surface;
}

function addRoutes(surface, { paths }) {
  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, { parameters = [], requestBody, responses }] of Object.entries(methods)) {
      const route = `${method.toUpperCase()} ${path}`;
      surface.add(route, { needs: parameters.filter(({ required }) => required).map(({ name }) => name) });
      for (const { name, schema } of parameters) surface.addJsonSchema(`${route} ?${name}`, schema, true);
      for (const { schema } of Object.values(requestBody?.content ?? {})) {
        surface.addJsonSchema(`${route} body`, schema, true);
      }
      for (const [status, { content = {} }] of Object.entries(responses)) {
        const owner = status === "default" ? "problem" : `${route} ${status}`;
        for (const { schema } of Object.values(content)) surface.addJsonSchema(owner, schema, false);
      }
    }
  }
}

async function addEvents(surface, address, lastWords) {
  const { body } = await fetch(`${address}/api/v1/events`, { headers: { "last-event-id": "0" } });
  let stream = "";
  for await (const text of body.pipeThrough(new TextDecoderStream())) {
    stream += text;
    if (stream.includes(lastWords) && stream.endsWith("\n\n")) break;
  }
  for (const [, type, json] of stream.matchAll(/^event: (.*)\ndata: (.*)$/gm)) {
    surface.addSample(`event ${type}`, JSON.parse(json));
  }
}

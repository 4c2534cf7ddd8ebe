import { describe, expect, it, vi } from "vitest";
import { lacks } from "../helpers/requirements.ts";
import { DIALECTS, ledOn, startCloud, startDispatcher, until } from "./plant.ts";
import { hasRabbitMq, rabbitMq } from "./rabbitmq.ts";
import { startStub } from "./stub.ts";

describe.skipIf(lacks(hasRabbitMq, "RabbitMQ (Debian's rabbitmq-server)"))("with RabbitMQ as the broker", () => {
  it("both dialects take presses, and go on after the broker has frozen, died and restarted", {
    timeout: 480_000,
  }, async () => {
    const rabbit = await rabbitMq();
    let broker = await rabbit.start();

    // The emulator answers the REST calls, but every event travels through RabbitMQ.
    async function connect(dialect, virtualHost = "/") {
      const { cloud, order, kisme, address } = await startCloud(dialect);
      vi.spyOn(cloud.broker, "publish").mockImplementation((topic, body) => broker.publish(topic, body));
      const front = await startStub(async ({ method, path, body, headers }) => {
        const { "content-length": _, ...passed } = headers;
        const reply = await fetch(address + path, { method, headers: passed, body: JSON.stringify(body) });
        const json = await reply.json();
        return [reply.status, path === "/websockets" ? { ...json, subscriptionUris: [rabbit.url] } : json];
      });
      const where = dialect === "paper" ? { routes: { stream: rabbit.url } } : { url: front.url };
      const plant = await startDispatcher(
        { ...kisme, ...where, virtualHost },
        { timing: { ping: 5000, receipt: 30_000 } },
      );
      return { plant, order, box: cloud.boxes[0] };
    }
    const links = await Promise.all(DIALECTS.map((dialect) => connect(dialect)));
    const orderFor = async (station) => {
      for (const { plant, order, box } of links) {
        await plant.untilLink(true);
        order(box, station);
        await until(() => ledOn(box) === "flashing green");
        await plant.finishTrips();
        await until(() => ledOn(box) === "white");
      }
    };

    await orderFor(3);

    const lost = await connect("paper", "elsewhere");
    await until(() => /^the broker refused: /.test(lost.plant.link().detail));
    await lost.plant.stop();

    broker.signal("SIGSTOP");
    for (const { plant } of links) {
      await until(() => plant.box().offline);
      expect(plant.logged).toContainEqual(expect.stringMatching(/fell silent/));
    }
    await broker.kill();
    broker = await rabbit.start();
    await orderFor(5);
    for (const { plant } of links) expect(plant.stations()).toEqual(["S3", "S5"]);
  });
});

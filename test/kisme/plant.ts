import { onTestFinished } from "vitest";
import { kismeLink } from "../../src/adapters/kisme/link.ts";
import { TIMING } from "../../src/adapters/kisme/timing.ts";
import { createDispatcher } from "../../src/dispatch/dispatcher.ts";
import { EmulatedCloud } from "../../src/emulators/kisme/cloud.ts";
import { serveCloud } from "../../src/emulators/kisme/server.ts";
import { paperPlant } from "../../src/model/paper-plant.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { modelOf } from "../../src/model/plant-model.ts";
import { startLive } from "../helpers/live.ts";
import { eventually, scratchFolder } from "../helpers/processes.ts";

export const DIALECTS = ["kisapi", "paper"];
export const SECRETS = { KISME_API_KEY: "key-7f3a9c", KISME_CLIENT_ID: "client-51be02", KISME_TOKEN: "token-c40d18" };
const QUICK = { ...TIMING, firstWait: 10, longestWait: 300 };

const BOXES = [
  { id: "box1", kisme: { assetId: 2001, urn: "urn:rafi:sbox:a1" } },
  { id: "box2", robot: "R3", kisme: { assetId: 2002, urn: "urn:rafi:sbox:a2" } },
];

export const plantWith = (kisme, callBoxes = BOXES) => parsePlant({ ...paperPlant, callBoxes, kisme });

export async function startCloud(dialect, { callBoxes, port = 0 } = {}) {
  const cloud = new EmulatedCloud(plantWith(undefined, callBoxes), dialect, SECRETS);
  const { address, stop } = await serveCloud(cloud, port);
  onTestFinished(stop);
  const history = [];
  cloud.on("event", (box, body) => history.push([box, body]));
  /** Steps to the station with this number, from 1, and confirms. */
  const order = (box, station) => {
    for (let step = 0; step < station; step++) box.select();
    box.confirm();
  };
  return { cloud, address, stop, history, order, kisme: { url: `${address}/kisapi/v1`, dialect } };
}

/** The live dispatcher with its real store and link. Its robots move only when the test says so. */
export async function startDispatcher(kisme, { callBoxes, data = scratchFolder(), timing, secrets = SECRETS } = {}) {
  const model = modelOf(plantWith(kisme, callBoxes));
  const started = await startLive(data, {
    dispatcher: createDispatcher(model, { policy: "fifo" }, { kind: "whole-trips" }),
    timeScale: 1,
    openFleet: () => ({ execute() {}, status: () => ({ name: "test", up: true, detail: "" }), stop: async () => {} }),
    openLinks: [kismeLink(model, secrets, { ...QUICK, ...timing })],
  });
  const { live, tables } = started;
  const link = () => live.links[1].status();
  return {
    ...started,
    link,
    box: (index = 0) => live.views.callBox(live.state.callBoxes[index]),
    robot: (id) => live.views.robot(live.state.robots.find((robot) => robot.id === id)),
    stations: () =>
      tables.history
        .findOrders({ limit: 1000 })
        .entries.toSorted((a, b) => a.number - b.number)
        .map(({ station }) => station),
    pressOnScreen: (button, box = "box1") => live.request({ type: "button-pressed", box, button }),
    async finishTrips() {
      for (let robot = busy(live); robot; robot = busy(live)) {
        await live.request({ type: "milestone-reached", robot: robot.id, trip: robot.trip.number, milestone: "back" });
      }
    },
    untilLink: (up) => until(() => link().up === up),
  };
}

const busy = (live) => live.state.robots.find(({ trip }) => trip);

export const until = (holds) =>
  eventually(() => {
    if (!holds()) throw new Error(`Still not so: ${holds}`);
  });

/** An emulated box's LEDs as the paper's single one: the acknowledgement, or else the selection. */
export function ledOn({ view: { leds } }) {
  return leds.led ?? (leds.led1 === "white" ? leds.led2 : leds.led1);
}

export async function startBoth(dialect, options = {}) {
  const outside = await startCloud(dialect, options);
  const plant = await startDispatcher(outside.kisme, options);
  await plant.untilLink(true);
  const [box, other] = outside.cloud.boxes;
  await until(() => outside.history.length >= 2 * outside.cloud.boxes.length);
  return { ...outside, plant, box, other };
}

/** The stream keeps its sequence, so once a marker has been logged, all before it have been handled. */
export async function drain(plant, send) {
  const markers = () => plant.logged.filter((line) => line.endsWith("it is not JSON")).length;
  const before = markers();
  send("marker");
  await until(() => markers() > before);
}

import { Master } from "../../src/adapters/vda5050/master.ts";
import { vehicleFleetOf, vehicleSettingsOf } from "../../src/adapters/vda5050/settings.ts";
import { Site } from "../../src/adapters/vda5050/site.ts";
import { standInFor } from "../../src/emulators/vehicles/stand-in-fleet.ts";
import { holdsAt } from "../../src/simulation/fault.ts";
import { SimulatedPlant } from "../../src/simulation/simulated-plant.ts";

// Robots that outlive the dispatcher, behind the world's bad link. Each tells the world of every action that it ends.

const RESEND_SECONDS = 20;
const TICK_SECONDS = 0.5;

/** As with real vehicles, both sides repeat themselves. */
export function simulatedRobots(world, faults, { noiseOf, onMove } = {}) {
  const { model, clock } = world;
  const latest = new Map();
  const tell = (report) => world.transmit(120, () => world.loop?.post(report));
  const report = (news) => {
    if (news.action) world.noteAction(news.drive);
    latest.set(`${news.robot} ${news.type}`, news);
    tell(news);
  };
  const plant = new SimulatedPlant({ model, clock, faults, report, noiseOf, onMove });
  const execute = (command) => world.transmit(120, () => plant.execute(command));
  const resend = () => {
    for (const news of latest.values()) tell(news);
    for (const { id: robot, drive } of world.loop?.state.robots ?? []) {
      if (drive?.released >= 0) execute({ type: "drive", robot, drive });
    }
    clock.schedule(clock.now + RESEND_SECONDS, resend);
  };
  clock.schedule(0, resend);
  return { kind: { kind: "simulated" }, connect() {}, execute };
}

/** Stand-in vehicles behind the real adapter, which dies and starts again with the dispatcher. */
export function vehicles(world, faults, { afterTick } = {}) {
  const { model, clock } = world;
  const site = new Site(model);
  const standIns = new Map(model.robots.ids.map((id) => [id, standInFor(model, site, id)]));
  const notes = new Map();
  let [master, ticks, headerId] = [undefined, 0, 0];
  const whileUp = (action) => world.loop && action(master);
  const tick = () => {
    for (const [id, standIn] of standIns) {
      if (!faults.some((fault) => fault.robot === id && fault.kind === "stop" && holdsAt(fault, clock.now)))
        standIn.advance(TICK_SECONDS);
      if (!standIn.hasNews && ticks % 8 !== 0) continue;
      standIn.hasNews = false;
      const state = {
        headerId: headerId++,
        timestamp: new Date(clock.now * 1000).toISOString(),
        version: "2.1.0",
        ...standIn.state,
      };
      for (const { actionId, actionStatus } of state.actionStates) {
        if (actionStatus === "FINISHED" && /pick|drop/.test(actionId)) world.noteAction(actionId.slice(3, -5));
      }
      world.transmit(1.5, () =>
        whileUp(() => master.receive(`uagv/v2/Acme/${id}/state`, JSON.stringify(state), false)),
      );
    }
    afterTick?.(standIns);
    whileUp(() => master.tick());
    clock.schedule(++ticks * TICK_SECONDS, tick);
  };
  clock.schedule(0, tick);
  const publish = (topic, message) => {
    const [robot, kind] = topic.split("/").slice(-2);
    // One MQTT connection keeps its messages in sequence. A `cancelOrder` names no order, so it depends on that.
    world.transmit(0, () => standIns.get(robot)[kind === "order" ? "takeOrder" : "takeInstantActions"](message));
  };
  return {
    kind: vehicleFleetOf(model.plant, 1),
    connect(loop, runId) {
      const log = { info() {}, warn: (warning) => world.warnings.push(warning) };
      const memory = { get: (key) => notes.get(key), set: async (key, value) => notes.set(key, value) };
      const port = { model, state: loop.state, timeScale: 1, log, memory, report: (report) => loop.post(report) };
      master = new Master({
        port,
        site,
        vehicles: vehicleSettingsOf(model.plant),
        runId,
        now: () => clock.now,
        publish,
      });
      master.setConnected(true);
    },
    execute(command) {
      const own = master;
      clock.schedule(clock.now, () => whileUp(() => own === master && master.execute([command])));
    },
  };
}

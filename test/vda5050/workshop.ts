import { Master } from "../../src/adapters/vda5050/master.ts";
import { vehicleFleetOf, vehicleSettingsOf } from "../../src/adapters/vda5050/settings.ts";
import { Site } from "../../src/adapters/vda5050/site.ts";
import { standInFor } from "../../src/emulators/vehicles/stand-in-fleet.ts";
import { parsePlant } from "../../src/model/plant-checks.ts";
import { whyUnusable } from "../../src/model/robot.ts";
import { rig } from "../helpers/rig.ts";

/** For `alterBattery({ reads })`. */
export const inWholePoints = Math.round;
export const goodOrBad = (lowBelow) => (charge) => (charge < lowBelow ? 20 : 80);

/** A stand-in behind a radio link, either of which a test can break. */
class TestVehicle {
  /** Returns true for a message that gets lost on its way to the vehicle, or from it. */
  loses = (_topic, _message) => false;
  /** Changes each state before it is sent. */
  says = (state) => state;
  isHalted = false;
  headerId = 0;
  clockError = 0;
  /** Changes its factsheet before it is sent; undefined for none. */
  describes = (factsheet) => factsheet;
  /** Every state that got through. */
  told = [];
  /** The lowest true charge so far. */
  leastCharge = 100;
  handled = { picks: 0, drops: [] };

  constructor(id, build) {
    this.id = id;
    this.build = build;
    this.body = build();
  }

  get state() {
    return this.body.state;
  }

  get version() {
    return this.body.build.version;
  }

  set version(version) {
    this.body.build.version = version;
  }

  cutOff() {
    this.loses = () => true;
  }

  mend() {
    this.loses = () => false;
    this.says = (state) => state;
    this.isHalted = false;
    this.body.hasNews = true;
  }

  /** It stays where it is and keeps its load, but has forgotten its order and its counters. */
  reboot() {
    const { agvPosition, lastNodeId } = this.state;
    this.body = this.body.restartedAt({ id: lastNodeId, x: agvPosition.x, y: agvPosition.y });
    this.headerId = 0;
  }

  /** The true one, whatever it reports. */
  get charge() {
    return this.body.battery.charge;
  }

  set charge(charge) {
    this.body.battery.charge = charge;
    this.body.hasNews = true;
  }

  get isCharging() {
    return this.body.battery.isCharging;
  }

  get isFlat() {
    return this.body.battery.isFlat;
  }

  /** See BatteryBuild: `rangeFactor`, `topsOutAt`, `stopsWhenFull` and `reads`. */
  alterBattery(changes) {
    Object.assign(this.body.build.battery, changes);
    this.body.hasNews = true;
  }

  advance(seconds) {
    const { isLoaded } = this.body;
    if (!this.isHalted) this.body.advance(seconds);
    this.leastCharge = Math.min(this.leastCharge, this.body.battery?.charge ?? 100);
    if (this.body.isLoaded && !isLoaded) this.handled.picks++;
    if (!this.body.isLoaded && isLoaded) this.handled.drops.push(this.state.lastNodeId);
  }
}

/**
 * The real core and the real master with stand-in vehicles, on a virtual clock and with no MQTT in between. For a run of
 * hours, give a longer `step` in seconds, and `keepsHistory: false` so that only each vehicle's latest state is kept.
 * `bodies` makes another client of a robot's stand-in, and `prepare` sees the vehicles before they are first heard.
 */
export function workshop(plant, { step: STEP = 0.1, keepsHistory = true, bodies = {}, prepare, ...options } = {}) {
  const core = rig(plant, { manual: true, fleet: vehicleFleetOf(parsePlant(plant), 1), ...options });
  let { model } = core.dispatcher;
  const site = new Site(model);
  const vehicles = Object.fromEntries(
    model.robots.ids.map((id) => [
      id,
      new TestVehicle(id, () => (bodies[id] ?? ((same) => same))(standInFor(model, site, id))),
    ]),
  );
  prepare?.(vehicles);
  const [disk, sent, reports, inFlight] = [new Map(), [], [], []];
  const { warnings } = core;
  const unrecorded = [];
  let [starts, steps] = [0, 0];
  const port = {
    get model() {
      return model;
    },
    timeScale: 1,
    get state() {
      return core.loop.state;
    },
    log: { info: (note) => shop.notes.push(note), warn: (warning) => warnings.push(warning) },
    memory: {
      get: (key) => (disk.has(key) ? JSON.parse(disk.get(key)) : undefined),
      async set(key, value) {
        disk.set(key, JSON.stringify(value));
      },
    },
    report(report) {
      if (keepsHistory) reports.push(report);
      unrecorded.push(report);
      if (!shop.isDiskFull) for (const each of unrecorded.splice(0)) core.send(each);
    },
  };
  const startMaster = () => {
    shop.master = new Master({
      ...{
        port,
        site: new Site(model),
        vehicles: vehicleSettingsOf(model.plant),
        runId: `run${++starts}`,
      },
      now: () => core.clock.now,
      publish(topic, message) {
        const [robot, kind] = topic.split("/").slice(-2);
        const entry = { topic, robot, kind, message: JSON.parse(JSON.stringify(message)), at: core.clock.now };
        sent.push(entry);
        inFlight.push(entry);
      },
    });
    shop.master.setConnected(true);
  };
  const tell = (vehicle) => {
    const timestamp = new Date((core.clock.now + vehicle.clockError + 1e9) * 1000).toISOString();
    const header = { headerId: vehicle.headerId++, timestamp, version: vehicle.version };
    const headed = (body) => ({ ...header, manufacturer: "Acme", serialNumber: vehicle.id, ...body });
    const factsheet = vehicle.body.owesFactsheet && vehicle.describes(headed(vehicle.body.factsheet));
    vehicle.body.owesFactsheet = false;
    if (factsheet && !vehicle.loses("factsheet", factsheet)) shop.publish(vehicle.id, "factsheet", factsheet);
    const state = vehicle.says(headed(vehicle.body.stateMessage));
    vehicle.body.hasNews = false;
    if (vehicle.loses("state", state)) return;
    if (!keepsHistory) vehicle.told.length = 0;
    vehicle.told.push(state);
    shop.publish(vehicle.id, "state", state);
  };
  const step = () => {
    core.runTo(++steps * STEP);
    if (!shop.isDiskFull) for (const each of unrecorded.splice(0)) core.send(each);
    shop.master?.execute(core.commands.splice(0));
    shop.master?.tick();
    for (const { topic, robot, kind, message } of inFlight.splice(0)) {
      const { body, loses } = vehicles[robot];
      if (topic.startsWith("vda5050/v3") !== (body.isVersion3 === true) || loses(kind, message)) continue;
      if (kind === "order") body.takeOrder(message);
      else body.takeInstantActions(message);
    }
    for (const vehicle of Object.values(vehicles)) {
      if (vehicle.body.hasNews || steps % (vehicle.body.stepsBetweenStates ?? 10) === 0) tell(vehicle);
      vehicle.advance(STEP);
    }
    shop.afterStep();
  };
  const shop = {
    ...core,
    ...{
      vehicles,
      sent,
      reports,
      warnings,
      disk,
      notes: [],
      master: undefined,
      isDiskFull: false,
      afterStep() {},
    },
    publish: (robot, kind, message, isRetained = false) =>
      shop.master?.receive(
        `${vehicles[robot]?.body.isVersion3 ? "vda5050/v3" : "uagv/v2"}/Acme/${robot}/${kind}`,
        JSON.stringify(message),
        isRetained,
      ),
    run(seconds) {
      for (let count = 0; count < seconds / STEP; count++) step();
    },
    until(condition, seconds = 600) {
      for (let count = 0; !condition(); count++) {
        if (count > seconds / STEP)
          throw new Error(`Never came true: ${condition}\n${JSON.stringify(core.loop.state.robots)}`);
        step();
      }
    },
    untilIs: (order, status) => shop.until(() => core.status(order) === status),
    untilDocked: () => shop.until(() => core.loop.state.robots.every(({ trip, drive }) => !trip && !drive)),
    kill() {
      shop.master = undefined;
    },
    restart(edited) {
      core.commands.length = unrecorded.length = 0;
      ({ model } = core.recoverWith(edited));
      startMaster();
      core.send({ type: "restarted" });
    },
    /** With `words`, startCharging fails with them; without, it finishes and no current flows. Returns its repair. */
    breakCharger(id, words) {
      const copies = Object.values(vehicles).map(({ body }) => body.build.chargers.find((one) => one.id === id));
      for (const charger of copies) charger.fault = { words };
      return () => {
        for (const charger of copies) charger.fault = undefined;
      };
    },
    /** The types of the instant actions that a vehicle was sent, apart from requests. */
    actionsTo: (robot) =>
      sent
        .filter((entry) => entry.robot === robot && entry.kind === "instantActions")
        .map(({ message }) => (message.actions ?? message.instantActions)[0].actionType)
        .filter((type) => !type.endsWith("Request")),
    whyNot: (robot) => whyUnusable(core.robot(robot)),
    ordersTo: (robot) =>
      sent.filter((entry) => entry.robot === robot && entry.kind === "order").map(({ message }) => message),
    /** The vehicle that was given an order. */
    carrierOf: (order) => vehicles[core.orders.get(order).robot],
    picks: () => Object.values(vehicles).reduce((sum, { handled }) => sum + handled.picks, 0),
    drops: () => Object.values(vehicles).flatMap(({ handled }) => handled.drops),
    /** The vehicles that stand on a node, or may drive to it. */
    holdersOf: (node) =>
      Object.values(vehicles)
        .filter(
          ({ state }) =>
            state.lastNodeId === node || state.nodeStates.some((ahead) => ahead.released && ahead.nodeId === node),
        )
        .map(({ id }) => id),
  };
  startMaster();
  // Long enough for each vehicle to be heard, and to give its factsheet.
  shop.run(0.2);
  return shop;
}

export const isCancel = (topic, { actions }) => topic === "instantActions" && actions[0].actionType === "cancelOrder";

/** Makes a vehicle's picks or drops fail, until the result is called. */
export function failing(vehicle, actionType, errors = () => []) {
  const { advance } = vehicle;
  vehicle.advance = (seconds) => {
    const { body } = vehicle;
    const isDoomed = body.state.actionStates.some(
      (action) => action.actionType === actionType && action.actionStatus === "RUNNING",
    );
    if (!isDoomed) return advance.call(vehicle, seconds);
    // A stand-in fails to pick when it is loaded, and to drop when it is empty.
    body.isLoaded = !body.isLoaded;
    body.advance(seconds);
    body.isLoaded = !body.isLoaded;
  };
  vehicle.says = (state) => {
    const action = state.actionStates.find((one) => one.actionType === actionType && one.actionStatus === "FAILED");
    return action ? { ...state, errors: errors(action.actionId) } : state;
  };
  return () => {
    vehicle.advance = advance;
    vehicle.mend();
  };
}

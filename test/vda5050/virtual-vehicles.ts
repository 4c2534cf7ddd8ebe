import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import * as fromRegistry from "vda-5050-lib";
import { onTestFinished } from "vitest";
import { PUBLIC_FILES } from "../helpers/public-files.ts";

export const TIME_LAPSE = 20;

/** It is built from its source, outside the project. Undefined where that has not been done. */
export function newerLibrary() {
  const folder = process.env.VDA5050_LIB ?? join(PUBLIC_FILES, "vda-5050-lib-1.6.0");
  if (existsSync(join(folder, "node_modules"))) return createRequire(import.meta.url)(folder);
  process.stderr.write(
    "Skipped: these tests need a build of vda-5050-lib 1.6.0, in the folder that VDA5050_LIB names.\n",
  );
  return undefined;
}

/** One of vda-5050-lib's vehicles, on a robot's parking place. It notes its own picks and drops. */
export async function startVirtualVehicle(url, plant, robot, options = {}) {
  const { at = robot.parking, library = fromRegistry, vdaVersion = "2.0.0", adapterOptions } = options;
  const { AgvController, VirtualAgvAdapter } = library;
  const { x, y, map = "local" } = plant.layout.nodes.find(({ id }) => id === at);
  const vehicle = { id: robot.id, speed: robot.speed, picks: 0, drops: [], drivesFor: (seconds) => seconds };
  class Adapter extends VirtualAgvAdapter {
    constructor(...given) {
      super(...given);
      vehicle.position = () => this.vehicleState.position;
    }
    _advanceTraverse(seconds) {
      super._advanceTraverse(vehicle.drivesFor(seconds));
      vehicle.afterMoving?.();
    }
    _loadAdded() {
      vehicle.picks++;
      return super._loadAdded();
    }
    _loadRemoved() {
      vehicle.drops.push(controller.currentState.lastNodeId);
      return super._loadRemoved();
    }
  }
  const controller = new AgvController(
    { manufacturer: "Virtual", serialNumber: robot.id },
    { interfaceName: "uagv", vdaVersion, transport: { brokerUrl: url, reconnectPeriod: 200 } },
    { agvAdapterType: Adapter },
    {
      initialPosition: { mapId: map, x, y, theta: 0, lastNodeId: at },
      timeLapse: TIME_LAPSE,
      tickRate: 100,
      ...adapterOptions,
      vehicleSpeedDistribution: () => [vehicle.speed, vehicle.speed],
    },
  );
  await controller.start();
  const stop = () => {
    // It would throw at a message that arrives while it stops.
    controller._publishCurrentState = () => {};
    return controller.stop();
  };
  onTestFinished(stop);
  return Object.assign(vehicle, { controller, stop });
}

/** The least gap between any two of the vehicles so far, and how often that was looked at. */
export function watchGaps(vehicles) {
  const gaps = { least: Infinity, looks: 0 };
  for (const vehicle of vehicles) {
    vehicle.afterMoving = () => {
      const here = vehicle.position();
      gaps.looks++;
      for (const there of vehicles.filter((other) => other !== vehicle).map((other) => other.position()))
        gaps.least = Math.min(gaps.least, Math.hypot(here.x - there.x, here.y - there.y));
    };
  }
  return gaps;
}

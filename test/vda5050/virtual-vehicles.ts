import { AgvController, VirtualAgvAdapter } from "vda-5050-lib";
import { onTestFinished } from "vitest";

export const TIME_LAPSE = 20;

/** One of vda-5050-lib's vehicles, on a robot's parking place. It notes its own picks and drops. */
export async function startVirtualVehicle(url, plant, robot, { at = robot.parking } = {}) {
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
    { interfaceName: "uagv", vdaVersion: "2.0.0", transport: { brokerUrl: url, reconnectPeriod: 200 } },
    { agvAdapterType: Adapter },
    {
      initialPosition: { mapId: map, x, y, theta: 0, lastNodeId: at },
      timeLapse: TIME_LAPSE,
      tickRate: 100,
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

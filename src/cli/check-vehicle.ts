import type { Command } from "commander";
import { z } from "zod";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import type { DriveResult } from "../adapters/vda5050/commissioning/test-drive.ts";
import type { Verdict } from "../adapters/vda5050/commissioning/verdict.ts";
import { modelOf, waysOf } from "../model/plant-model.ts";
import { item } from "../support/item.ts";
import { encodingOption, numberOption } from "./options.ts";
import { stopRequested } from "./until-stopped.ts";

/** The standard lets a vehicle keep quiet for 30 s. */
const waitSchema = z.number().positive().max(3600).default(35);

interface Flags extends ReadOptions {
  readonly broker: string;
  readonly wait: number;
  readonly driveTo?: string;
  readonly json?: boolean;
}

export function addCheckVehicleCommand(program: Command): void {
  program
    .command("check-vehicle")
    .description("listen to one VDA 5050 vehicle, and say whether it would get orders and which settings it needs")
    .argument("<plant>", "a plant file with a layout")
    .argument("<robot>", "the ID of the vehicle's robot")
    .option("--broker <url>", "the MQTT broker", "mqtt://127.0.0.1:1883")
    .addOption(numberOption("--wait <seconds>", "the longest wait for its state", waitSchema))
    .option("--drive-to <node>", "then MOVE it to this node, with no traffic control")
    .option("--json", "print one line of JSON")
    .addOption(encodingOption())
    .action(checkVehicle);
}

async function checkVehicle(file: string, robot: string, flags: Flags): Promise<void> {
  const model = modelOf(await readPlant(file, flags));
  // Loaded here, so that the other commands start without MQTT.
  const { brokerAccess, brokerUrl } = await import("../adapters/vda5050/broker-access.ts");
  const { vehicleSettingsOf } = await import("../adapters/vda5050/settings.ts");
  const { Site } = await import("../adapters/vda5050/site.ts");
  const { listenTo } = await import("../adapters/vda5050/commissioning/listening.ts");
  const { verdictOn } = await import("../adapters/vda5050/commissioning/verdict.ts");
  const { testDrive } = await import("../adapters/vda5050/commissioning/test-drive.ts");
  const settings = item(vehicleSettingsOf(model.plant), model.robots.indexOf(robot));
  const [site, access] = [new Site(model), brokerAccess("--broker", brokerUrl("--broker", flags.broker), process.env)];
  if (flags.driveTo !== undefined) model.layout?.nodes.indexOf(flags.driveTo, ["--drive-to"]);

  console.error(`Listening to ${robot} at ${access.address} for up to ${flags.wait} s`);
  const hearing = await listenTo(settings, site, access, flags.wait);
  const { spot, ...verdict } = verdictOn(hearing, settings, model, site);
  if (!flags.json) console.log(inWords(verdict));

  let drive: DriveResult | undefined;
  if (flags.driveTo !== undefined) {
    const route = verdict.ready && spot && waysOf(model, robot).route(spot, flags.driveTo);
    const reason = verdict.ready ? `no way leads to ${flags.driveTo}` : "it is not ready";
    drive = { arrived: false, outcome: `was not moved, since ${reason}` };
    if (route) {
      console.error(`Driving ${robot} along ${route.nodes.join(", ")}. Ctrl+C stops it.`);
      const stop = { isWanted: false };
      void stopRequested().then(() => Object.assign(stop, { isWanted: true }));
      const { identity } = hearing;
      drive = await testDrive({ model, site, settings, identity, access, route, isStopWanted: () => stop.isWanted });
    }
    if (!flags.json) console.log(`\n${robot} ${drive.outcome}.`);
  }
  if (flags.json) console.log(JSON.stringify({ ...verdict, drive }));
  if (!verdict.ready || drive?.arrived === false) process.exitCode = 1;
}

function inWords({ robot, ready, speaks, stands, obstacles, warnings, settings }: Verdict): string {
  const needed = Object.entries(settings).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  const sections: [string, readonly string[]][] = [
    ["Speaks", speaks],
    ["Stands", stands === undefined ? [] : [stands]],
    ["Kept from orders", obstacles],
    ["Warnings", warnings],
    [`Settings to add under the vda5050 of ${robot}`, needed],
  ];
  const parts = sections
    .filter(([, lines]) => lines.length > 0)
    .map(([title, lines]) => [title, ...lines.map((line) => `  ${line}`)].join("\n"));
  return [...parts, ready ? `${robot} would get orders.` : `${robot} would get no orders.`].join("\n\n");
}

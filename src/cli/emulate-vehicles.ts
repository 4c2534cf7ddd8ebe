import { type Command, Option } from "commander";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import { modelOf, type PlantModel } from "../model/plant-model.ts";
import { InputError } from "../support/input-error.ts";
import { quote } from "../support/wording.ts";
import { encodingOption, portOption, timeScaleOption } from "./options.ts";
import { stopRequested } from "./until-stopped.ts";

const STATES_PER_SECOND = 4;

interface Flags extends ReadOptions {
  readonly broker?: string;
  readonly port: number;
  readonly timeScale: number;
  readonly slow?: readonly string[];
}

export function addEmulateVehiclesCommand(parent: Command): void {
  parent
    .command("vehicles")
    .description("stand in for a plant's VDA 5050 vehicles, and for their MQTT broker")
    .argument("<plant>", "a plant file with a layout")
    .addOption(portOption(1883))
    .addOption(new Option("--broker <url>", "use this broker, not a small one of its own").conflicts("port"))
    .addOption(timeScaleOption())
    .option("--slow <robot=factor>", "let a vehicle drive at this share of its speed; may repeat", collect)
    .addOption(encodingOption())
    .action(emulateUntilStopped);
}

function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

async function emulateUntilStopped(file: string, flags: Flags): Promise<void> {
  const model = modelOf(await readPlant(file, flags));
  const stopping = stopRequested();
  // Loaded here, so that the other commands start without MQTT.
  const { standInFleet } = await import("../emulators/vehicles/stand-in-fleet.ts");
  const { startSmallBroker } = await import("../emulators/vehicles/broker.ts");
  const { brokerAccess, brokerUrl } = await import("../adapters/vda5050/broker-access.ts");
  const start = standInFleet(model, {
    timeScale: flags.timeScale,
    speedFactors: new Map(flags.slow?.map((text) => speedFactor(model, text))),
    statesPerSecond: STATES_PER_SECOND,
    log: { warn: console.error },
  });
  const broker = flags.broker === undefined ? await startSmallBroker(flags.port) : undefined;
  const access = brokerAccess(
    "--broker",
    broker?.url ?? brokerUrl("--broker", flags.broker),
    broker ? {} : process.env,
  );
  const stop = start(access);
  console.log(`${model.robots.ids.length} stand-in vehicles are at ${access.address}`);
  const options = `--fleet ${access.address} --time-scale ${flags.timeScale}`;
  console.error(`To drive them, run \`tropifleet serve\` with the same plant file and ${options}. Ctrl+C stops them.`);
  await stopping;
  await stop();
  await broker?.stop();
}

function speedFactor(model: PlantModel, text: string): [string, number] {
  const split = text.lastIndexOf("=");
  const [robot, factor] = [text.slice(0, split), Number(text.slice(split + 1))];
  if (split < 0 || !(factor > 0 && factor <= 1)) {
    throw new InputError(
      `--slow: must be a robot and a factor above 0 and up to 1, such as R1=0.5, not ${quote(text)}`,
    );
  }
  model.robots.indexOf(robot, ["--slow"]);
  return [robot, factor];
}

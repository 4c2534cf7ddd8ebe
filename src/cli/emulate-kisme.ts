import { fileURLToPath } from "node:url";
import { type Command, Option } from "commander";
import { readPlant } from "../adapters/files/plant-file.ts";
import type { ReadOptions } from "../adapters/files/read-options.ts";
import type { EmulatedBox } from "../emulators/kisme/box.ts";
import { KISME_DIALECTS, type KismeSettings } from "../model/call-box.ts";
import { encodingOption, portOption } from "./options.ts";
import { stopRequested } from "./until-stopped.ts";

const EXAMPLE = fileURLToPath(new URL("../../examples/kisme-plant.yaml", import.meta.url));

interface Flags extends ReadOptions {
  readonly port: number;
  readonly dialect?: KismeSettings["dialect"];
}

export function addEmulateKismeCommand(parent: Command): void {
  parent
    .command("kisme")
    .description("stand in for the KIS.ME cloud and its call boxes")
    .argument("[plant]", "the plant file whose boxes it has; examples/kisme-plant.yaml by default")
    .addOption(portOption(9000))
    .addOption(new Option("--dialect <name>", "the API to speak, in place of the plant file's").choices(KISME_DIALECTS))
    .addOption(encodingOption())
    .action(emulateUntilStopped);
}

async function emulateUntilStopped(file: string | undefined, flags: Flags): Promise<void> {
  const plant = await readPlant(file ?? EXAMPLE, flags);
  const stopping = stopRequested();
  // Loaded here, so that the other commands start without them.
  const { EmulatedCloud } = await import("../emulators/kisme/cloud.ts");
  const { serveCloud } = await import("../emulators/kisme/server.ts");
  const cloud = new EmulatedCloud(plant, flags.dialect ?? plant.kisme?.dialect ?? "kisapi", process.env);
  const { address, stop } = await serveCloud(cloud, flags.port);
  console.log(`The emulated KIS.ME cloud is ready at ${address} in the ${cloud.dialect} dialect`);
  console.error(`To press a box:   curl -X POST ${address}/boxes/BOX/select    (then confirm; also offline, online)`);
  console.error(`To cut the link:  curl -X POST ${address}/link/cut            (then up; also silent, failing, busy)`);

  const printed = new Map<EmulatedBox, string>();
  const print = (box: EmulatedBox) => {
    const { id, online, leds } = box.view;
    const line = `${id}: ${
      online
        ? Object.entries(leds)
            .map((led) => led.join(" "))
            .join(", ")
        : "offline"
    }`;
    if (printed.get(box) !== line) console.log(line);
    printed.set(box, line);
  };
  cloud.boxes.forEach(print);
  cloud.on("event", print);
  await stopping;
  await stop();
}

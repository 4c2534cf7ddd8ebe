import { once } from "node:events";
import { createServer } from "node:net";
import { explained } from "../adapters/sqlite/database.ts";
import { Store } from "../adapters/sqlite/store.ts";
import { createDispatcher, type DispatchOptions } from "../dispatch/dispatcher.ts";
import type { Plant } from "../model/plant.ts";
import { modelOf } from "../model/plant-model.ts";
import { InputError } from "../support/input-error.ts";
import { isLoopback } from "./access.ts";
import { createApp } from "./app.ts";
import { LivePlant } from "./live-plant.ts";

export interface ServeOptions extends DispatchOptions {
  readonly host: string;
  readonly port: number;
  readonly data: string;
  readonly timeScale: number;
  readonly token?: string | undefined;
}

export interface RunningServer {
  readonly address: string;
  stop(): Promise<void>;
}

/** The one place that wires the live dispatcher. Whatever can be refused is refused before the data is touched. */
export async function serve(plant: Plant, options: ServeOptions): Promise<RunningServer> {
  const { host, port, data, timeScale, token } = options;
  if (token === undefined && !isLoopback(host)) {
    throw new InputError(
      `--host ${host}: other machines could move the robots, so set TROPIFLEET_TOKEN to a secret first`,
    );
  }
  const dispatcher = createDispatcher(modelOf(plant), options);
  await checkCanListen(host, port);

  const store = new Store(data);
  let live: LivePlant;
  try {
    live = new LivePlant(dispatcher, store, timeScale);
  } catch (error) {
    store.close();
    throw explained(data, error);
  }
  const app = await createApp(live, token);
  const stop = async () => {
    await app.close();
    try {
      live.stop();
    } finally {
      store.close();
    }
  };
  try {
    return { address: await app.listen({ host, port }), stop };
  } catch (error) {
    await stop();
    throw explainedListening(host, port, error);
  }
}

async function checkCanListen(host: string, port: number): Promise<void> {
  const probe = createServer((socket) => socket.destroy());
  try {
    await once(probe.listen({ host, port }), "listening");
  } catch (error) {
    throw explainedListening(host, port, error);
  }
  await once(probe.close(), "close");
}

function explainedListening(host: string, port: number, error: unknown): unknown {
  switch (error instanceof Error && "code" in error ? error.code : undefined) {
    case "EADDRINUSE":
      return new InputError(`port ${port} on ${host} is in use; choose another with --port`);
    case "EACCES":
      return new InputError(`this user may not listen on port ${port}; choose another with --port`);
    case "EADDRNOTAVAIL":
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return new InputError(`--host ${host}: this machine has no such address`);
    default:
      return error;
  }
}

import { ledOf } from "../../dispatch/call-boxes.ts";
import type { DispatcherPort } from "../../dispatch/ports.ts";
import type { PlantClient } from "./client.ts";
import type { PlantStatus } from "./status.ts";

/** Keeps the plant's LEDs true. It goes by what each poll shows, which mends lost commands and restarts alike. */
export class Leds {
  readonly #port: DispatcherPort;
  readonly #client: PlantClient;
  readonly #pauseMs: number;
  readonly #notBeforeMs = new Map<string, number>();

  constructor(port: DispatcherPort, client: PlantClient, pauseAfterFailureMs: number) {
    this.#port = port;
    this.#client = client;
    this.#pauseMs = pauseAfterFailureMs;
  }

  correct(shown: PlantStatus["leds"]): void {
    const { model, state } = this.#port;
    for (const { id, colour, flashing } of shown) {
      const box = model.callBoxes.has(id) ? state.callBoxes[model.callBoxes.indexOf(id)] : undefined;
      const led = box && ledOf(model, box);
      if (!led || (led.colour === colour && led.flashing === flashing)) continue;
      if (performance.now() < (this.#notBeforeMs.get(id) ?? 0)) continue;
      this.#notBeforeMs.set(id, Infinity);
      void this.#client.ask({ method: "PUT", path: ["call-boxes", id], body: led }).then(({ kind }) => {
        this.#notBeforeMs.set(id, kind === "done" ? 0 : performance.now() + this.#pauseMs);
      });
    }
  }
}

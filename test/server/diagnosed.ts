import { expect } from "vitest";
import { eventually } from "../helpers/processes.ts";

/** Resolves to the estimates. The status does not wait long for a diagnosis, and has no findings until the first is made. */
export function untilDiagnosed({ get }) {
  return eventually(async () => {
    const { estimates } = await get("/status");
    expect(estimates.findings).not.toEqual([]);
    return estimates;
  });
}

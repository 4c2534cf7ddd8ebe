import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { RECORDINGS, RELEASES } from "./recordings.ts";
import { FIXED_POLICIES, SCENARIOS, scheduleOf } from "./schedules.ts";

describe.each(RELEASES)("The schedules of release %s", (release) => {
  const rows = readFileSync(join(RECORDINGS, release, "schedules.tsv"), "utf8").split("\n");

  describe.each(Object.keys(SCENARIOS))("on %s", (scenario) => {
    it.each(FIXED_POLICIES)("stand under %s", async (policy) => {
      const [, , ...trips] = rows.find((row) => row.startsWith(`${scenario}\t${policy}\t`)).split("\t");
      const recorded = trips
        .map((trip) => trip.split(" "))
        .map(([order, robot, ...times]) => [order, robot, ...times.map((time) => expect.closeTo(Number(time), 2))]);
      expect(await scheduleOf(scenario, policy)).toEqual(recorded);
    });
  });
});

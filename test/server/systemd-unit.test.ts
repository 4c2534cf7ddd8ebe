import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../helpers/processes.ts";
import { findProgram, lacks } from "../helpers/requirements.ts";

const UNIT = join(ROOT, "examples/tropifleet.service");
const ANALYZE = findProgram("systemd-analyze");

it("the systemd unit starts again after any exit status, any number of times", () => {
  const settings = readFileSync(UNIT, "utf8").match(/^(Restart|StartLimit).*/gm);
  expect(settings).toEqual(["StartLimitIntervalSec=0", "Restart=always", "RestartSec=2"]);
});

it.skipIf(lacks(ANALYZE, "systemd-analyze (Debian: systemd)"))("systemd understands every line of the unit", () => {
  const { status, stderr } = spawnSync(ANALYZE, ["verify", UNIT], { encoding: "utf8" });
  // A setting in the wrong section is only a warning, and the machine's other units may have their own.
  expect([status, stderr.split("\n").filter((line) => line.includes("tropifleet"))]).toEqual([0, []]);
});

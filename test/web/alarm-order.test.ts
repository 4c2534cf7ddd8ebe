import { expect, it } from "vitest";
import { newFirst } from "../../web/data/alarms.ts";

it("no warning comes before a critical alarm, even one that was acknowledged", () => {
  const alarms = ["critical", "warning"].flatMap((severity) =>
    [true, false].map((acknowledged) => ({ severity, acknowledged })),
  );
  expect(newFirst(alarms)).toEqual([alarms[1], alarms[0], alarms[3], alarms[2]]);
});

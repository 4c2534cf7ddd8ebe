import { describe, expect, it } from "vitest";
import { simulate } from "../../src/index.ts";
import { CONTROLS, comb, shuttle, THERE } from "./comb.ts";

describe.each(CONTROLS)("Charging by thresholds %s", (_, control) => {
  const run = (plant, orders) =>
    simulate({ plant: comb({ ...control, ...plant }), orders }, { charging: "thresholds" });

  it("gives no order at 30%, and the next at 45%", () => {
    const { charges } = run({ charges: [50] }, shuttle(20, 0));
    expect(charges.length).toBeGreaterThan(3);
    for (const { from, to } of charges.slice(0, -1)) {
      expect(from).toBeLessThan(30);
      expect(from).toBeGreaterThan(15);
      expect(to).toBe(45);
    }
  });

  it("charges an idle robot below 90% and no other", () => {
    const { charges } = run({ charges: [89, 90], chargers: 2 }, [{ at: 500, ...THERE }]);
    expect(charges.filter(({ start }) => start < 500).map(({ robot }) => robot)).toEqual(["R1"]);
  });

  it("leaves the charger to another from 90% on", () => {
    const { charges } = run({ charges: [50, 60] }, [{ at: 2000, ...THERE }]);
    expect(charges[0].to).toBeGreaterThanOrEqual(90);
    expect(charges[0].to).toBeLessThan(96);
    expect(charges[1].robot).toBe("R2");
  });

  it("takes its levels from the plant file", () => {
    const charging = { thresholds: { critical: 50, sufficient: 80, good: 95 } };
    const [first] = run({ charges: [60], charging }, shuttle(10, 0)).charges;
    expect(first.from).toBeGreaterThan(35);
    expect(first.to).toBe(80);
  });
});

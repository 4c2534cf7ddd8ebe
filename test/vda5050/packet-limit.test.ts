import { describe, expect, it } from "vitest";
import { PacketLimit } from "../../src/adapters/vda5050/packet-limit.ts";

/** A packet of 20,000 bytes is sent once a minute, and the link is lost so many seconds after each. */
function limitAfter(...delays) {
  const limit = new PacketLimit();
  for (const [minute, delay] of delays.entries()) {
    limit.noteSent(20_000, 60 * minute);
    limit.noteClosed(60 * minute + delay);
  }
  return limit.bytes;
}

describe("a broker that states no limit", () => {
  it("is taken to have one after it has hung up twice on a large packet, though it was slow to at first", () => {
    expect(limitAfter(0.1)).toBeUndefined();
    expect(limitAfter(0.1, 0.1)).toBe(10_000);
    expect(limitAfter(1.5, 0.1, 0.1)).toBe(10_000);
  });

  it("is not suspected of refusing what it has taken before, nor for a link that fails later", () => {
    expect(limitAfter(30, 0.1, 0.1)).toBeUndefined();
    expect(limitAfter(5, 5, 5)).toBeUndefined();
  });
});

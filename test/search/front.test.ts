import { expect, it } from "vitest";
import { Front } from "../../src/search/front.ts";
import { seededRandom } from "../../src/support/random.ts";

it("a front covers exactly the states that a member dominates, before and after it is indexed", () => {
  const random = seededRandom(1);
  const front = new Front(9);
  const members: Float64Array[] = [];
  let covered = 0;
  while (members.length < 1700) {
    const state = Float64Array.from({ length: 9 }, () => random.index(40));
    const dominated = members.some((member) => member.every((time, column) => time <= Number(state[column])));
    expect(front.covers(state, 0)).toBe(dominated);
    if (dominated) {
      covered++;
    } else {
      members.push(state);
      front.add(state, 0);
    }
  }
  expect(covered).toBeGreaterThan(1000);
});

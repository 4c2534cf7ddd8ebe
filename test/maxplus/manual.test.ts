import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as maxplus from "../../src/maxplus/index.ts";

const page = readFileSync(new URL("../../docs/maxplus.md", import.meta.url), "utf8");

/** Turns each `call; // result` of an example into an assertion, and its import into a look-up in `maxplus`. */
function withAssertions(example: string): string {
  return example
    .replace(/^import (.+) from .+$/m, (_, names: string) => `const ${names.replaceAll(" as ", ": ")} = maxplus;`)
    .replace(/^(.+); \/\/ (\w+Error): (.+)$/gm, "expect(() => $1).toThrow(maxplus.$2); expect(() => $1).toThrow(`$3`);")
    .replace(/^(.+); \/\/ (.+)$/gm, "expect($1).toEqual($2);");
}

it("gives the results that the manual's examples show", () => {
  expect.hasAssertions();
  for (const [, example = ""] of page.matchAll(/```js\r?\n(.+?)```/gs)) {
    new Function("maxplus", "expect", withAssertions(example))(maxplus, expect);
  }
});

it("exports nothing that the manual leaves out", () => {
  expect(Object.keys(maxplus).filter((name) => !page.includes(`\`${name}`))).toEqual([]);
});

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../helpers/processes.ts";

const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (path) => readFileSync(path, "utf8");
const examples = [...read(join(ROOT, "docs/library.md")).matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);

it.each(examples.map((code, index) => [index + 1, code]))(
  "the library's example %d prints what it says",
  (_number, code) => {
    const promised = [...code.matchAll(/^console.log.*; \/\/ (.*)$/gm)].map(([, line]) => line);
    const env = { ...process.env, FORCE_COLOR: "0" };
    const printed = execFileSync(process.execPath, ["--input-type=module", "--eval", code], {
      cwd: ROOT,
      env,
      encoding: "utf8",
    });
    expect(printed.trimEnd().split("\n")).toEqual(promised);
  },
);

it.each(pages)("every link in %s leads somewhere", (page) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...read(join(ROOT, page)).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(
    ([, path, anchor]) => {
      const file = path ? join(ROOT, dirname(page), path) : join(ROOT, page);
      return !existsSync(file) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

it("the README leads to every page", () => {
  const readme = read(join(ROOT, "README.md"));
  expect(pages.filter((page) => page !== "README.md" && !readme.includes(`](${page})`))).toEqual([]);
});

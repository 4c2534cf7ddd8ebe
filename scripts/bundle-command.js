// Joins the command's modules into a few files. Node.js takes longer to find and link hundreds of small modules than
// most commands take to do their work. The library stays as tsc wrote it.
import { readFileSync } from "node:fs";
import { posix, relative, resolve } from "node:path";
import { build, normalizePath } from "vite";

/**
 * Packages of many modules that most commands load, and one that must share their copy of zod. All others, and so the
 * web server and every network client, stay outside, where npm can update them.
 */
const BUNDLED = ["commander", "kysely", "yaml", "zod", "fastify-type-provider-zod"];

const { dependencies, optionalDependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const outside = Object.keys({ ...dependencies, ...optionalDependencies }).filter((name) => !BUNDLED.includes(name));

/**
 * A module that looks for a file beside itself, such as a worker's script, still looks from its own place in dist.
 * @type {import("vite").Plugin}
 */
const keepModuleUrls = {
  name: "keep-module-urls",
  enforce: "pre",
  transform(code, id) {
    const path = normalizePath(relative(resolve("src"), id));
    if (path.startsWith("..")) return null;
    const built = JSON.stringify(posix.join("..", path.replace(/\.ts$/, ".js")));
    return code.replaceAll("import.meta.url", `new URL(${built}, import.meta.url).href`);
  },
};

await build({
  configFile: false,
  logLevel: "warn",
  plugins: [keepModuleUrls],
  ssr: { noExternal: true },
  build: {
    ssr: "src/cli/main.ts",
    target: "node20",
    outDir: "dist/cli",
    emptyOutDir: true,
    license: { fileName: "licences.md" },
    rolldownOptions: {
      external: (id) => outside.some((name) => id === name || id.startsWith(`${name}/`)),
      output: { chunkFileNames: "[name]-[hash].js" },
    },
  },
});

import { cpus } from "node:os";

const suites: Record<string, () => Promise<void>> = {
  simulate: async () => (await import("./simulate.ts")).benchSimulate(),
  study: async () => (await import("./study.ts")).benchStudy(),
};

const asked = process.argv.slice(2);
console.log(`Node.js ${process.version} on ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of asked.length > 0 ? asked : Object.keys(suites)) {
  const suite = suites[name];
  if (!suite) throw new Error(`There is no benchmark ${name}; choose from ${Object.keys(suites).join(", ")}`);
  console.log(`\n== ${name} ==`);
  await suite();
}

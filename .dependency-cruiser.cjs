// A folder imports only from the folders before it.
const layers = [
  "support",
  "maxplus",
  "model",
  "drawing",
  "search",
  "estimation",
  "traffic",
  "policies",
  "dispatch",
  "alarms",
  "simulation",
  "storage",
  "sql",
  "study",
  "sizing",
  "adapters",
  "serving",
  "emulators",
  "server",
  "cli",
];
const within = (names) => `^src/(${names.join("|")})/`;
const pureLayers = layers.slice(0, layers.indexOf("study"));

module.exports = {
  forbidden: [
    ...layers.slice(0, -1).map((layer, position) => ({
      name: `${layer}-imports-only-earlier-layers`,
      severity: "error",
      from: { path: within([layer]) },
      to: { path: `${within(layers.slice(position + 1))}|^src/index\\.ts$` },
    })),
    {
      name: "every-folder-is-a-layer",
      severity: "error",
      from: { path: "^src/[^/]+/", pathNot: within(layers) },
      to: {},
    },
    {
      name: "pure-layers-touch-no-system",
      severity: "error",
      from: { path: within(pureLayers) },
      to: { dependencyTypes: ["core"] },
    },
    {
      name: "adapters-stand-alone",
      severity: "error",
      from: { path: "^src/adapters/([^/]+)/" },
      to: { path: "^src/adapters/", pathNot: "^src/adapters/$1/" },
    },
    {
      name: "server-knows-only-the-storage-port",
      severity: "error",
      from: { path: within(["server"]) },
      to: { path: "^src/(sql|adapters/(sqlite|postgres))/", reachable: true },
    },
    {
      name: "library-loads-no-server-or-database",
      severity: "error",
      from: { path: "^src/(maxplus/)?index\\.ts$" },
      to: {
        path: "^src/(server|cli|sql|adapters/(sqlite|postgres))/|node_modules/(fastify|better-sqlite3|pg|kysely)/",
        reachable: true,
      },
    },
    {
      name: "source-needs-no-dev-dependency",
      severity: "error",
      from: {},
      to: { dependencyTypes: ["npm-dev"], dependencyTypesNot: ["type-only"], pathNot: "node_modules/@types/" },
    },
    { name: "no-cycles", severity: "error", from: {}, to: { circular: true } },
    { name: "no-unresolved", severity: "error", from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};

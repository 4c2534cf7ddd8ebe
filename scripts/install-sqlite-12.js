// Node.js 20 needs better-sqlite3 12. As a dependency, even an optional one, npm would build it on later versions too,
// since its `engines` include them.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const cwd = fileURLToPath(new URL("../sqlite-12", import.meta.url));

function isWorking() {
  const probe = "require('./node_modules/better-sqlite3')(':memory:').close()";
  return spawnSync(process.execPath, ["--eval", probe], { cwd }).status === 0;
}

if (Number.parseInt(process.versions.node, 10) < 22 && !isWorking()) {
  console.error("Installing SQLite for Node.js 20. Where it has to be compiled, this takes a minute or two.");
  // npm hands its settings down: `--global` would send this installation elsewhere, and `--allow-scripts` would fail it.
  delete process.env.npm_config_allow_scripts;
  const command = "npm ci --global=false --location=project --ignore-scripts=false --no-audit --no-fund";
  spawnSync(command, { cwd, shell: true, stdio: ["ignore", 2, 2] });
  if (!isWorking()) {
    console.error(
      "SQLite could not be installed. Install Python, make and a C++ compiler, or use Node.js 22 or later.",
    );
    process.exitCode = 1;
  }
}

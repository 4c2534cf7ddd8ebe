import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { freePort } from "../../bench/free-ports.ts";
import { eventually, ROOT, scratchFolder } from "./processes.ts";
import { findProgram } from "./requirements.ts";

export const NGINX = findProgram("nginx") ?? ["/usr/sbin/nginx"].find((path) => existsSync(path));
export const DOCUMENTED_SITE = /```nginx\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/running.md"), "utf8"))[1];

const SELF_SIGN = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=IP:127.0.0.1";

/** Runs a site of the manual in front of `upstream`, with only its ports and its certificate's folder changed. */
export async function startNginx(site, upstream) {
  const folder = scratchFolder();
  const files = "-keyout tropifleet.key -out tropifleet.crt";
  execFileSync("openssl", `${SELF_SIGN} ${files}`.split(" "), { cwd: folder, stdio: "pipe" });
  const port = await freePort();

  const moved = site
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replaceAll("/etc/ssl", folder)
    .replace("http://127.0.0.1:8700", upstream);
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path ${name};`);
  writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid nginx.pid; events {} http { access_log off; ${paths.join(" ")} ${moved} }`,
  );
  const nginx = spawn(NGINX, ["-p", folder, "-c", "nginx.conf", "-e", "stderr"], { stdio: ["ignore", 2, 2] });
  const ended = once(nginx, "close");
  onTestFinished(async () => {
    nginx.kill();
    await ended;
  });
  // It writes this file once it listens.
  await eventually(() => expect(existsSync(join(folder, "nginx.pid"))).toBe(true));
  return { address: `https://127.0.0.1:${port}`, ca: readFileSync(join(folder, "tropifleet.crt")) };
}

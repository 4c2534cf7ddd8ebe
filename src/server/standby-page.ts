import { createHash } from "node:crypto";
import { element } from "../adapters/report/markup.ts";

/** For a proxy. The status of `/healthz` is not enough, since a leader whose broker is down answers 503 too. */
export const ROLE_HEADER = "tropifleet-role";

const STYLE = "body { font: 1.1rem/1.5 system-ui, sans-serif; max-width: 36rem; margin: 15vh auto; padding: 0 1.5rem }";
/** A plain refresh would not reload an address with a # in it, and would end on an error page if the server is down. */
const SCRIPT = `setInterval(() => fetch("healthz").then(async (answer) => {
  if (answer.headers.get("${ROLE_HEADER}") === "leader") location.reload();
  else document.querySelector("p").textContent = (await answer.json()).detail;
}).catch(() => {}), 1000)`;

const allowing = (source: string) => `'sha256-${createHash("sha256").update(source).digest("base64")}'`;
export const PAGE_POLICY = `default-src 'self'; style-src ${allowing(STYLE)}; script-src ${allowing(SCRIPT)}; frame-ancestors 'none'`;

/** What a standby shows in place of the dashboard. */
export function pageSaying(status: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>Standby · Tropifleet</title>
<style>${STYLE}</style>
<main>
<h1>Tropifleet is on standby here</h1>
${element("p", {}, status).source}
<p>It takes no orders and sends nothing to robots. If it takes over, this page turns into the dashboard.</p>
</main>
<script>${SCRIPT}</script>
`;
}

import axe from "axe-core";
import { expect, onTestFinished } from "vitest";
import { sharedBrowser } from "../helpers/browser.ts";

/** A time scale at which nothing moves on within a test. */
export const STANDSTILL = 0.001;
export const PAGES = ["", "orders", "robots", "schedule", "shift", "analysis", "boxes", "api"];
export const PHONE = { width: 390, height: 844 };

/** Opens the dashboard. The test fails on any error in its console but those `expected`, and on any request elsewhere. */
export async function openDashboard(address, path = "", { expected = /^$/, before, ...options } = {}) {
  const page = await (await sharedBrowser()).newPage({ viewport: { width: 1200, height: 800 }, ...options });
  const errors = [];
  page.setDefaultTimeout(60_000);
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  page.on("pageerror", (error) => errors.push(String(error)));
  page.on(
    "request",
    (request) => /^(blob|data):/.test(request.url()) || request.url().startsWith(address) || errors.push(request.url()),
  );
  onTestFinished(async () => {
    await page.close();
    expect(errors.filter((error) => !expected.test(error))).toEqual([]);
  });
  if (before) await page.addInitScript(before);
  await page.goto(`${address}/#/${path}`);
  return page;
}

export async function goTo(page, path) {
  await page.locator(`nav a[href="#/${path}"]`).click();
  await page.locator(`nav a[href="#/${path}"][aria-current]`).waitFor();
}

export const card = (page, name) => page.getByRole("region", { name, exact: true });
export const button = (within, name) => within.getByRole("button", { name, exact: true });

export async function seriousFindings(page) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ["violations"] }));
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

import { chromium } from "playwright-core";
import { afterFile } from "./after-file.ts";
import { findProgram, lacks } from "./requirements.ts";

const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");

export const lacksBrowser = () => lacks(executablePath, "Chromium on the PATH (apt install chromium)");

const UNWANTED_FEATURES = [
  // Each of these starts a process of its own for every new window, which doubles the cost of opening a page.
  "WebUIOmniboxPopup",
  "WebUIOmniboxAimPopup",
  "WebUIOmniboxFullPopup",
  "SpareRendererForSitePerProcess",
  // This list replaces Playwright's own. These would call other machines, or hold up a page's input or its closing.
  "AimEnabled",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PreconnectToSearch",
  "AvoidCorsURLLoaderRestartOnRedirect",
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "PaintHolding",
];

export const launchBrowser = () =>
  chromium.launch({
    executablePath,
    // With no graphics card, Chromium would put every frame together on an emulated one. WebGL works either way.
    args: ["--disable-quic", "--disable-gpu-compositing", `--disable-features=${UNWANTED_FEATURES.join(",")}`],
  });

let shared: ReturnType<typeof launchBrowser> | undefined;

/** One browser for all the tests of a file. */
export function sharedBrowser() {
  if (shared) return shared;
  const launched = launchBrowser();
  afterFile(async () => {
    shared = undefined;
    await (await launched).close();
  });
  shared = launched;
  return shared;
}

import { chromium } from "playwright-core";
import { findProgram, lacks } from "./requirements.ts";

const executablePath = findProgram("chromium", "chromium-browser", "google-chrome");

export const lacksBrowser = () => lacks(executablePath, "Chromium on the PATH (apt install chromium)");

export const launchBrowser = () => chromium.launch({ executablePath, args: ["--disable-quic"] });

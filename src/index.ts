import { browser } from "./backends/platform/browser.ts";
import { apiOn } from "./engine/api.ts";

export * from "./public.ts";
export const { createEngine, price } = apiOn(browser);

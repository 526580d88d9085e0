import { apiOn } from "./engine/api.ts";
import { browser } from "./platform/browser.ts";

export * from "./public.ts";
export const { createEngine, price } = apiOn(browser);

import { node } from "./backends/platform/node.ts";
import { apiOn } from "./engine/api.ts";

export * from "./public.ts";
export const { createEngine, price } = apiOn(node);

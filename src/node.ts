import { apiOn } from "./engine/api.ts";
import { node } from "./platform/node.ts";

export * from "./public.ts";
export const { createEngine, price } = apiOn(node);

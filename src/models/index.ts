import { blackScholes } from "./black-scholes.ts";
import { clarkCameron } from "./clark-cameron.ts";
import { custom } from "./custom.ts";
import { heston } from "./heston.ts";
import type { ModelType } from "./model.ts";

/** The models of the job's schema, in the order of the app's menu. */
export const MODELS = [blackScholes, heston, clarkCameron, custom] satisfies ModelType[];

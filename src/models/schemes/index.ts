import type { SchemeName } from "../../schema/method.ts";
import { euler } from "./euler.ts";
import { exact } from "./exact.ts";
import { exactVariance } from "./exact-variance.ts";
import { milstein } from "./milstein.ts";
import { ninomiyaVictoir } from "./ninomiya-victoir.ts";
import { qe } from "./qe.ts";
import type { Scheme } from "./scheme.ts";

export const SCHEMES: Record<SchemeName, Scheme> = {
  euler,
  milstein,
  "ninomiya-victoir": ninomiyaVictoir,
  exact,
  "exact-variance": exactVariance,
  qe,
};

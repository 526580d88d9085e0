import type { PayoffType } from "../payoff.ts";
import { american } from "./american.ts";
import { asian } from "./asian.ts";
import { barrier } from "./barrier.ts";
import { basket } from "./basket.ts";
import { contract } from "./contract.ts";
import { custom } from "./custom.ts";
import { digital } from "./digital.ts";
import { doubleBarrier } from "./double-barrier.ts";
import { european } from "./european.ts";
import { lookback } from "./lookback.ts";
import { bestOf, worstOf } from "./rainbow.ts";

/** The payoffs of the job's schema, in the order of the app's menu. */
export const PAYOFFS = [
  european,
  american,
  digital,
  asian,
  lookback,
  barrier,
  doubleBarrier,
  basket,
  bestOf,
  worstOf,
  custom,
  contract,
] satisfies PayoffType[];

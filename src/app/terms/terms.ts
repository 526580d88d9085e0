import { type BoundaryPoint, boundaryOf } from "../../estimate/exercise/boundary.ts";
import { planRun } from "../../estimate/run.ts";
import type { Pricer } from "../../index.ts";
import type { Json } from "../json.ts";
import { type DateRow, dateRows } from "./dates.ts";
import { type Payment, paymentsOf } from "./payments.ts";

/** What happens in a trade over time. A part that the trade does not have is left out. */
export interface Terms {
  maturity: number;
  dates?: DateRow[];
  payments?: Payment[];
  boundary?: BoundaryPoint[];
}

export async function termsOf(pricer: Pricer, job: Json, signal?: AbortSignal): Promise<Terms> {
  const prepared = planRun({ ...job, greeks: [] });
  const { maturity, payoff } = prepared.job;
  const dates = payoff.type === "contract" ? dateRows(prepared) : undefined;
  if (prepared.facts.sides.size > 0) return { maturity, dates, boundary: await boundaryOf(prepared, signal) };
  const paying = dates?.find(({ kind }) => kind === "pay")?.times;
  return { maturity, dates, payments: paying && (await paymentsOf(pricer, job, paying, signal)) };
}

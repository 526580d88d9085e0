import type { Pricer } from "../../index.ts";
import { prepare } from "../../job/prepare.ts";
import { rightsOf } from "../../products/contract.ts";
import type { Json } from "../json.ts";
import { type BoundaryPoint, boundaryOf } from "./boundary.ts";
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
  const prepared = prepare({ ...job, greeks: [] });
  const { maturity, payoff } = prepared.job;
  const dates = payoff.type === "contract" ? dateRows(prepared) : undefined;
  if (rightsOf(prepared.problem.payoff.contract).length > 0)
    return { maturity, dates, boundary: await boundaryOf(prepared, signal) };
  const paying = dates?.find(({ kind }) => kind === "pay")?.times;
  return { maturity, dates, payments: paying && (await paymentsOf(pricer, job, paying, signal)) };
}

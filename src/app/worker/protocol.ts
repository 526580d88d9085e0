import type { Reading } from "../../book/types.ts";
import type { BackendInfo, EngineOptions, Failure, Result, Warning } from "../../index.ts";

export type Preference = NonNullable<EngineOptions["backend"]>;

export interface Measurement {
  /** Fine time steps a second, over levels 0 to 4 with equal samples. */
  stepsPerSecond: number;
  /** The job priced to its own epsilon, after its kernels were compiled. */
  result: Result;
}

export interface Trade {
  name: string;
  description: string;
  quantity?: number;
  /** The cells of the user's own columns. */
  own: string[];
  hasJob: boolean;
}

/** What the table shows of an outcome. */
export type TradeOutcome = Failure | Pick<Result, "value" | "rmse" | "converged" | "warnings" | "greeks">;

export type BookUpdate =
  | { type: "columns"; reading: Reading; keys: string[] }
  | { type: "read"; trades: Trade[]; ownHeaders: string[]; warnings: Warning[] }
  | { type: "priced"; outcomes: [index: number, outcome: TradeOutcome][]; fraction: number };

/** An error, as it crosses from the worker to the page. */
export interface Problem {
  message: string;
  field?: string;
  column?: number;
}

export class TaskFailure extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export interface Device {
  /** The kind of WebGPU adapter that the browser offers. */
  adapter?: "hardware" | "software" | "none";
  /** With no adapter: why, and how to get one. */
  reason?: string;
  inUse?: BackendInfo;
  isTiming?: boolean;
  /** How many times as fast as the CPU back end a software adapter was measured to be. */
  speedup?: number;
}

export type Request<TaskName> =
  | { type: "start"; id: number; task: TaskName; input: unknown; preference: Preference }
  | { type: "cancel"; id: number };

export type Reply =
  | { type: "device"; device: Device }
  | { type: "update"; id: number; update: unknown }
  | { type: "done"; id: number; output: unknown }
  | { type: "failed"; id: number; problem: Problem }
  | { type: "cancelled"; id: number };

import type {
  BackendInfo,
  Convergence,
  EngineOptions,
  Method,
  Progress,
  Result,
  SamplePaths,
} from "../../index.ts";
import type { Json } from "../json.ts";
import type { Measurement } from "./benchmark.ts";
import type { BookUpdate } from "./book.ts";

export type Preference = NonNullable<EngineOptions["backend"]>;

/** What the page may ask of the worker. */
export interface Tasks {
  adapter: { input: undefined; update: never; output: Device["adapter"] };
  validate: { input: Json; update: never; output: Method };
  price: { input: Json; update: Progress; output: Result };
  paths: { input: { job: Json; level: number; first: number }; update: never; output: SamplePaths };
  convergence: {
    input: { job: Json; levels: unknown; samples: unknown };
    update: number;
    output: Convergence;
  };
  csv: { input: Result; update: never; output: string };
  book: { input: Uint8Array; update: BookUpdate; output: undefined };
  bookResults: { input: "csv" | "json"; update: never; output: string };
  measure: { input: { job: Json; backend: BackendInfo["kind"] }; update: never; output: Measurement };
}
export type TaskName = keyof Tasks;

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

export type Request =
  | { type: "start"; id: number; task: TaskName; input: unknown; preference: Preference }
  | { type: "cancel"; id: number };

export type Reply =
  | { type: "device"; device: Device }
  | { type: "update"; id: number; update: unknown }
  | { type: "done"; id: number; output: unknown }
  | { type: "failed"; id: number; problem: Problem }
  | { type: "cancelled"; id: number };

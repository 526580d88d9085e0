import { app } from "./app.ts";
import type { Benchmark } from "./benchmark.ts";
import { books } from "./books.ts";
import { dates } from "./dates.ts";
import { exercise } from "./exercise.ts";
import { greeks } from "./greeks.ts";
import { calibratedHeston } from "./heston.ts";
import { javascript, kernels } from "./kernels.ts";
import { hostWork, reprice } from "./overhead.ts";
import { queue } from "./queue.ts";
import { races } from "./races.ts";
import { neverSlower, sobol } from "./sampling.ts";
import { savings } from "./savings.ts";
import { memory, scaling, threads } from "./scaling.ts";

/** The races come first: they report compilation, so their kernels must be new to the engine. */
export const BENCHMARKS: Benchmark[] = [
  ...races,
  ...sobol,
  neverSlower,
  calibratedHeston,
  ...kernels,
  javascript,
  reprice,
  hostWork,
  ...scaling,
  dates,
  memory,
  threads,
  ...savings,
  ...greeks,
  ...exercise,
  books,
  queue,
  app,
];

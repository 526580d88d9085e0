// Prices known cases on the user's own adapter, which we have never seen, and on the CPU back end beside it.
import { messageOf } from "../base/errors.ts";
import type { BackendInfo, Engine, Result } from "../index.ts";
import type { KnownCase } from "./cases.ts";

type Kind = BackendInfo["kind"];

interface Figure {
  value: number;
  error: number;
}

/** One number of one case: its value or a Greek. */
export interface Check extends Partial<Record<Kind, Figure>> {
  name: string;
  known: number;
  /** Empty if all is well. */
  faults: string[];
}

/** Distances at which two right answers are all but never found, in their errors. */
const TOLERANCE = { epsilons: 3.5, errors: 4 };
/** The share of a Greek that its discretisation may add, as epsilon does not bound that. */
const GREEK_BIAS = 0.015;
/** What rounding may add on the same samples: to a value, in epsilons, and to a Greek, in standard errors. */
const ROUNDING = { value: 0.02, greek: 0.25 };

function figureOf(result: Result, quantity: string): Figure {
  if (quantity === "value") return { value: result.value, error: result.rmse };
  const { value = Number.NaN, standardError = Number.NaN } = result.greeks?.[quantity] ?? {};
  return { value, error: standardError };
}

/**
 * Both back ends draw the same random numbers, but rounding can lead the controller to ask for a few more.
 * This is the deviation that such samples put between two values.
 */
function unsharedError(a: Result, b: Result): number {
  if (a.method.baseSteps !== b.method.baseSteps || a.levels.length !== b.levels.length) return Infinity;
  const variances = b.levels.map(({ samples, variance, gain }, i) => {
    const other = a.levels[i];
    // Sobol points are not independent, so the smaller run's whole error may lie between the two.
    if (samples !== other.samples && Math.max(gain, other.gain) > 1)
      return variance / Math.min(samples * gain, other.samples * other.gain);
    return variance * Math.abs(1 / samples - 1 / other.samples);
  });
  return Math.sqrt(variances.reduce((sum, variance) => sum + variance, 0));
}

/** NaN is near nothing. */
function isNear(a: number, b: number, tolerance: number): boolean {
  return Math.abs(a - b) <= tolerance;
}

function checkOf(
  { name, job, known, rounding = ROUNDING.value * job.epsilon }: KnownCase,
  quantity: string,
  results: Partial<Record<Kind, Result>>,
): Check {
  const isValue = quantity === "value";
  const check: Check = { name: isValue ? name : `${name}: ${quantity}`, known: known[quantity], faults: [] };
  for (const [kind, result] of Object.entries(results) as [Kind, Result][]) {
    const figure = figureOf(result, quantity);
    check[kind] = figure;
    const tolerance = isValue
      ? TOLERANCE.epsilons * job.epsilon
      : TOLERANCE.errors * figure.error + GREEK_BIAS * Math.abs(check.known);
    if (!isNear(figure.value, check.known, tolerance))
      check.faults.push(`${kind.toUpperCase()} misses the known value`);
    if (isValue && !result.converged) check.faults.push(`${kind.toUpperCase()} did not converge`);
  }
  if (results.gpu && results.cpu) {
    const [gpu, cpu] = [figureOf(results.gpu, quantity), figureOf(results.cpu, quantity)];
    const unshared = unsharedError(results.gpu, results.cpu);
    const jointError = Math.hypot(gpu.error, cpu.error);
    // A Greek's variances are not reported, so any unshared sample counts as all of them.
    const tolerance = isValue
      ? rounding + TOLERANCE.errors * Math.min(unshared, jointError)
      : ROUNDING.greek * cpu.error + (unshared > 0 ? TOLERANCE.errors * jointError : 0);
    if (!isNear(gpu.value, cpu.value, tolerance)) check.faults.push("GPU and CPU disagree");
  }
  return check;
}

/** The GPU's engine must be one that never falls back. A back end's failure is a fault of the case, and is not thrown. */
export async function checkCase(
  known: KnownCase,
  engines: Partial<Record<Kind, Engine>>,
  signal?: AbortSignal,
): Promise<Check[]> {
  const results: Partial<Record<Kind, Result>> = {};
  const failures: string[] = [];
  for (const kind of ["gpu", "cpu"] as const) {
    try {
      if (engines[kind]) results[kind] = await engines[kind].price(known.job, { signal });
    } catch (error) {
      signal?.throwIfAborted();
      failures.push(`${kind.toUpperCase()} failed: ${messageOf(error)}`);
    }
  }
  const checks = Object.keys(known.known).map((quantity) => checkOf(known, quantity, results));
  return checks.map((check) => ({ ...check, faults: [...failures, ...check.faults] }));
}

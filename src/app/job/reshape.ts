import { type Json, listOf, objectOf, textOf, valueAt } from "../json.ts";
import { BLACK_SCHOLES, CLARK_CAMERON, HESTON } from "./examples.ts";

// A new type of model or payoff, or another number of assets, changes what depends on it, so the job stays sound.

const PER_ASSET = ["spot", "volatility", "dividend"];
const ON_SEVERAL_ASSETS: unknown[] = ["best-of", "worst-of", "basket"];

const rounded = (value: number) => Number(value.toPrecision(4));

export function assetCount(model: Json): number {
  if (model.type === "custom") return Object.keys(objectOf(model.state)).length;
  if (model.type !== "black-scholes") return model.type === "clark-cameron" ? 2 : 1;
  return [...PER_ASSET, "correlation"].map((key) => listOf(model[key]).length).find(Boolean) ?? 1;
}

function underlyingName(model: Json): string {
  if (model.type === "custom") return textOf(model.underlying ?? Object.keys(objectOf(model.state))[0]);
  if (model.type === "clark-cameron") return "x2";
  return assetCount(model) > 1 ? "S1" : "S";
}

/** The size of the underlying at the start, which sets the ranges of strikes and barriers. */
export function scaleOf(model: Json): number {
  const start = [
    model.spot ?? valueAt(model, ["state", underlyingName(model)]) ?? listOf(model.initial)[1],
  ].flat()[0];
  return typeof start === "number" && start !== 0 ? Math.abs(start) : 1;
}

/** Keeps the entries that fit, and fills up with those of the identity. */
export function resizedCorrelation(correlation: unknown, size: number): unknown[][] {
  return Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => valueAt(correlation, [i, j]) ?? Number(i === j)),
  );
}

/** A built-in model as formulas, to start from. */
function writtenOut(model: Json): Json {
  const type = "custom";
  const { spot, volatility, rate, dividend = 0, v0, kappa, theta, sigma, rho } = model;
  if (model.type === "clark-cameron") {
    const [x1 = 1, x2 = 1] = listOf(model.initial);
    return {
      type,
      state: { x1, x2 },
      drift: { x1: "0", x2: "0" },
      diffusion: { x1: ["1", "0"], x2: ["0", "x1"] },
      underlying: "x2",
    };
  }
  if (model.type === "heston") {
    return {
      type,
      state: { S: spot, v: v0 },
      parameters: { q: dividend, kappa, theta, xi: sigma },
      drift: { S: "(rate - q) * S", v: "kappa * (theta - v)" },
      diffusion: { S: ["sqrt(max(v, 0)) * S", "0"], v: ["0", "xi * sqrt(max(v, 0))"] },
      correlation: [
        [1, rho],
        [rho, 1],
      ],
      rate,
    };
  }
  const parameters = { sigma: volatility ?? BLACK_SCHOLES.volatility, q: dividend };
  return {
    type,
    state: { S: spot ?? BLACK_SCHOLES.spot },
    parameters,
    drift: { S: "(rate - q) * S" },
    diffusion: { S: ["sigma * S"] },
    rate,
  };
}

function payoffOfType(type: unknown, old: Json, model: Json): Json {
  const scale = scaleOf(model);
  const option = old.option ?? "call";
  const strike = old.strike ?? scale;
  if (type === "custom") return { type, expression: `max(${underlyingName(model)} - ${scale}, 0)` };
  if (type === "lookback") return { type, option };
  if (type === "barrier")
    return { type, option, kind: "down-and-out", strike, barrier: rounded(0.85 * scale) };
  return { type, option, strike };
}

export function withAssets(job: Json, count: number): Json {
  const model = { ...objectOf(job.model) };
  for (const key of PER_ASSET.filter((each) => model[each] !== undefined)) {
    const values = [model[key]].flat();
    model[key] =
      count === 1 ? values[0] : Array.from({ length: count }, (_, i) => values[i] ?? values.at(-1));
  }
  model.correlation =
    count > 1 && model.correlation ? resizedCorrelation(model.correlation, count) : undefined;
  const { weights: _, ...payoff } = objectOf(job.payoff);
  const fits = payoff.type === "custom" || ON_SEVERAL_ASSETS.includes(payoff.type) === count > 1;
  return {
    ...job,
    model,
    payoff: fits ? payoff : payoffOfType(count > 1 ? "basket" : "european", payoff, model),
  };
}

export function withPayoffType(job: Json, type: unknown): Json {
  let model = objectOf(job.model);
  const wantsSeveral = ON_SEVERAL_ASSETS.includes(type);
  if (model.type === "black-scholes" && type !== "custom" && wantsSeveral !== assetCount(model) > 1)
    model = objectOf(withAssets(job, wantsSeveral ? 2 : 1).model);
  return { ...job, model, payoff: payoffOfType(type, objectOf(job.payoff), model) };
}

/** A barrier that changes side is mirrored, or the option would be settled from the start. */
export function withBarrierKind(job: Json, kind: unknown): Json {
  const payoff = objectOf(job.payoff);
  const isDown = (each: unknown) => textOf(each).startsWith("down");
  const { barrier } = payoff;
  const isMirrored = isDown(kind) !== isDown(payoff.kind) && typeof barrier === "number";
  return {
    ...job,
    payoff: {
      ...payoff,
      kind,
      barrier: isMirrored ? rounded(2 * scaleOf(objectOf(job.model)) - barrier) : barrier,
    },
  };
}

export function withModelType(given: Json, type: unknown): Json {
  const hasSeveral =
    valueAt(given, ["model", "type"]) === "black-scholes" && assetCount(objectOf(given.model)) > 1;
  const job = hasSeveral ? withAssets(given, 1) : given;
  const old = objectOf(job.model);
  const model: Json =
    [BLACK_SCHOLES, HESTON, CLARK_CAMERON].find((each) => each.type === type) ?? writtenOut(old);

  const factor = scaleOf(model) / scaleOf(old);
  const rescaled = (source: Json, keys: string[]) =>
    Object.fromEntries(
      Object.entries(source).map(([key, value]) => [
        key,
        factor !== 1 && keys.includes(key) && typeof value === "number" ? rounded(factor * value) : value,
      ]),
    );
  const { weights: _, ...payoff } = objectOf(job.payoff);
  const { scheme, ...method } = objectOf(job.method);
  const greeks = listOf(job.greeks).filter((name) => ["delta", "gamma", "theta"].includes(textOf(name)));
  return {
    ...rescaled(job, ["epsilon"]),
    model,
    payoff:
      payoff.type === "custom" && type !== "custom"
        ? payoffOfType("custom", payoff, model)
        : rescaled(payoff, ["strike", "barrier", "rebate", "cash", "runningMin", "runningMax"]),
    method: scheme === "exact" || scheme === "qe" ? method : job.method,
    greeks: greeks.length > 0 ? greeks : undefined,
  };
}

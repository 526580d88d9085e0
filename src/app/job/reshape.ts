// A new type of model or payoff, or another number of assets, changes what depends on it, so the job stays sound.

import {
  CATALOGUE,
  type Description,
  type Descriptions,
  keysOfType,
  type Market,
  namesWhere,
  type TypedSection,
} from "../../job/catalogue.ts";
import { tidyPrice } from "../../schema/quantities.ts";
import { isSame, type Json, listOf, objectOf, textOf, valueAt } from "../json.ts";
import { assetCount, fitted, marketOf, perAssetKeys } from "./market.ts";
import { renamedInPayoff } from "./rename.ts";
import { flat, writtenOut } from "./written-out.ts";

/** These mean the same in every model. */
const PORTABLE_GREEKS = ["delta", "gamma", "theta"];
/** The models of a traded asset, which have all the usual Greeks. */
const ASSET_MODELS: unknown[] = ["black-scholes", "heston"];
/** These exist for one model only. */
const SPECIAL_SCHEMES: unknown[] = ["exact", "exact-variance", "qe"];

/** Keeps the entries that fit, and fills up with those of the identity. */
export function resizedCorrelation(correlation: unknown, size: number): unknown[][] {
  return Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => valueAt(correlation, [i, j]) ?? Number(i === j)),
  );
}

function canKeep(value: unknown, description: Description): boolean {
  if (description.kind === "choice") return Object.hasOwn(description.choices, textOf(value));
  return value !== undefined && value !== null;
}

/** A model or payoff whose keys have their values in the first of `earlier` to share them, or else their starting values. */
function started(section: TypedSection, type: unknown, market: Market, ...earlier: Json[]): Json {
  const values = [...keysOfType(section, type)].map(([name, key]) => {
    // To leave out a key that may be left out is a choice too.
    const source = earlier.find((old) =>
      old[name] === undefined
        ? key.absent && keysOfType(section, old.type).has(name)
        : canKeep(old[name], key),
    );
    return [name, source ? source[name] : fitted(key.start, market)];
  });
  return { type, ...Object.fromEntries(values.filter(([, value]) => value !== undefined)) };
}

/** The payoff without its lists of one number an asset, which would no longer fit. */
function withoutAssetLists(payoff: Json): Json {
  const lists = namesWhere(
    keysOfType("payoff", payoff.type),
    (each) => each.kind === "list" && each.entries === "one-an-asset",
  );
  return Object.fromEntries(Object.entries(payoff).filter(([name]) => !lists.includes(name)));
}

function suitsAssets(payoffType: unknown, count: number): boolean {
  const assets = CATALOGUE.payoff.get(payoffType)?.assets;
  return assets === "any" || (assets === "several") === count > 1;
}

function withPricesScaled(values: Json, keys: Descriptions, factor: number): Json {
  const prices = factor === 1 ? [] : namesWhere(keys, (each) => "unit" in each && each.unit === "price");
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      name,
      prices.includes(name) && typeof value === "number" ? tidyPrice(factor * value) : value,
    ]),
  );
}

export function withAssets(job: Json, count: number): Json {
  const model = { ...objectOf(job.model) };
  for (const key of perAssetKeys(model).filter((each) => model[each] !== undefined)) {
    const values = [model[key]].flat();
    model[key] =
      count === 1 ? values[0] : Array.from({ length: count }, (_, i) => values[i] ?? values.at(-1));
  }
  model.correlation =
    count > 1 && model.correlation ? resizedCorrelation(model.correlation, count) : undefined;
  const payoff = withoutAssetLists(objectOf(job.payoff));
  if (suitsAssets(payoff.type, count)) return { ...job, model, payoff };
  const type = count > 1 ? "basket" : "european";
  return { ...job, model, payoff: started("payoff", type, marketOf(model), payoff) };
}

function withGreeks(job: Json, isKept: (name: string) => boolean): Json {
  const greeks = listOf(job.greeks).filter((name) => isKept(textOf(name)));
  return { ...job, greeks: greeks.length > 0 ? greeks : undefined };
}

/** `earlier` are the payoffs that the job had before, the latest first. */
export function withPayoffType(job: Json, type: unknown, earlier: Json[] = []): Json {
  let model = objectOf(job.model);
  const count = assetCount(model);
  if (perAssetKeys(model).length > 0 && !suitsAssets(type, count))
    model = objectOf(withAssets(job, count > 1 ? 1 : 2).model);
  const market = marketOf(model);
  const sources = [objectOf(job.payoff), ...earlier].map((old) =>
    listOf(old.weights).length === market.assets ? old : withoutAssetLists(old),
  );
  const payoff = started("payoff", type, market, ...sources);
  return withGreeks({ ...job, model, payoff }, (name) => !name.startsWith("payoff."));
}

function withOneAsset(job: Json): Json {
  const model = objectOf(job.model);
  return perAssetKeys(model).length > 0 && assetCount(model) > 1 ? withAssets(job, 1) : job;
}

/** What a built-in model can take from a model. A custom one has a spot only under another name. */
function sharedBy(model: Json): Json {
  if (model.type !== "custom") return objectOf(withOneAsset({ model }).model);
  const spot = valueAt(model, ["state", marketOf(model).underlying]);
  return { spot: Number(spot) > 0 ? spot : undefined, rate: model.rate ?? 0 };
}

/** The equation that the user typed earlier, in today's market. With none, the present model written out. */
function customFrom(old: Json, earlier: Json[]): Json | undefined {
  const typed = earlier.find(({ type }) => type === "custom");
  if (!typed || earlier.some((each) => isSame(writtenOut(sharedBy(each)), typed))) return writtenOut(old);
  if (!ASSET_MODELS.includes(old.type)) return typed;
  const state = sharedBy(typed).spot ? { [marketOf(typed).underlying]: old.spot } : {};
  return { ...typed, state: { ...objectOf(typed.state), ...state }, rate: flat(old.rate) };
}

/** `earlier` are the models that the job had before, the latest first. */
export function withModelType(given: Json, type: unknown, earlier: Json[] = []): Json {
  const job = withOneAsset(given);
  const old = objectOf(job.model);
  const from = marketOf(old);
  const model =
    (type === "custom" && customFrom(old, earlier)) ||
    started("model", type, from, ...[old, ...earlier].map(sharedBy));

  const to = marketOf(model);
  const factor = to.scale / from.scale;
  const payoff = withoutAssetLists(objectOf(job.payoff));
  const payoffKeys = keysOfType("payoff", payoff.type);
  // The amounts in a formula cannot be rescaled.
  const startsAfresh = factor !== 1 && (payoffKeys.has("expression") || payoffKeys.has("events"));
  const { scheme, ...method } = objectOf(job.method);
  const reshaped = {
    ...withPricesScaled(job, CATALOGUE.top, factor),
    model,
    payoff: startsAfresh
      ? started("payoff", payoff.type, to)
      : renamedInPayoff(
          withPricesScaled(payoff, payoffKeys, factor),
          marketOf(objectOf(given.model)).underlying,
          to.underlying,
        ),
    method: SPECIAL_SCHEMES.includes(scheme) ? method : job.method,
  };
  return withGreeks(reshaped, (name) => {
    if (name.startsWith("payoff.")) return !startsAfresh;
    return ASSET_MODELS.includes(type) ? !name.includes(".") : PORTABLE_GREEKS.includes(name);
  });
}

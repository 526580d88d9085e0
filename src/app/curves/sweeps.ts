// The numbers of a job that a curve can run along. The job is one that the engine has accepted.

import { horizonOf, type Time } from "../../market/times.ts";
import { marketOf } from "../job/market.ts";
import { type Json, listOf, objectOf, type Path, valueAt, withValue } from "../json.ts";

export type SweepName = "spot" | "volatility" | "maturity" | "smile";

export interface Sweep {
  /** For the menu. */
  title: string;
  /** For the axis. */
  label: string;
  /** In order. The middle one is where the job stands. */
  places: number[];
  jobAt(place: number): Json;
}

const POINTS = { curve: 41, smile: 21 };
/** Stands in where a model names none. */
const USUAL_VOLATILITY = 0.2;
/** To either side, as a share of the spot. */
const SPOT_REACH = { deviations: 2, most: 0.6 };
/** Further out, a price says too little about the volatility. */
const SMILE_DEVIATIONS = 1.5;

/** From −1 to 1. */
function offsets(count: number): number[] {
  return Array.from({ length: count }, (_, i) => (2 * i) / (count - 1) - 1);
}

function around(centre: number, reach: number): number[] {
  return offsets(POINTS.curve).map((offset) => Number((centre + offset * reach).toPrecision(12)));
}

function yearsOf(job: Json): number {
  return horizonOf(job as { maturity: Time }).maturity;
}

/** Of several assets, the first. */
function firstAsset(model: Json, key: string): Path {
  return Array.isArray(model[key]) ? ["model", key, 0] : ["model", key];
}

/** Roughly, of the logarithm of the underlying at the maturity. */
export function deviationOf(job: Json): number {
  const model = objectOf(job.model);
  const [given] = [model.volatility].flat();
  const volatility =
    model.type === "heston"
      ? Math.sqrt((Number(model.v0) + Number(model.theta)) / 2)
      : Number(listOf(objectOf(given).values).at(-1) ?? given);
  return (volatility || USUAL_VOLATILITY) * Math.sqrt(yearsOf(job));
}

function spotSweep(job: Json): Sweep {
  const model = objectOf(job.model);
  const along = (label: string, spot: number, jobAt: Sweep["jobAt"]) => {
    const share = Math.min(SPOT_REACH.deviations * deviationOf(job), SPOT_REACH.most);
    return { title: "Spot", label, places: around(spot, share * (Math.abs(spot) || 1)), jobAt };
  };
  const alongPath = (label: string, path: Path) =>
    along(label, valueAt(job, path) as number, (spot) => withValue(job, path, spot) as Json);

  if (model.type === "clark-cameron") {
    const [x1 = 1, x2 = 1] = listOf(model.initial) as number[];
    return along("Initial x₂", x2, (spot) => ({ ...job, model: { ...model, initial: [x1, spot] } }));
  }
  if (model.type === "custom") {
    const name = marketOf(model).underlying;
    return alongPath(`Initial ${name}`, ["model", "state", name]);
  }
  return alongPath(listOf(model.spot).length > 1 ? "Spot of S1" : "Spot", firstAsset(model, "spot"));
}

function volatilitySweep(job: Json): Sweep | undefined {
  const model = objectOf(job.model);
  const isVariance = model.type === "heston";
  const path = firstAsset(model, isVariance ? "v0" : "volatility");
  const given = valueAt(job, path);
  if (typeof given !== "number" || given === 0) return undefined;
  const volatility = isVariance ? Math.sqrt(given) : given;
  const ofAsset = listOf(model.volatility).length > 1 ? "Volatility of S1" : "Volatility";
  return {
    title: "Volatility",
    label: isVariance ? "Initial volatility √v₀" : ofAsset,
    places: around(volatility, 0.8 * volatility),
    jobAt: (place) => withValue(job, path, isVariance ? place ** 2 : place) as Json,
  };
}

function maturitySweep(job: Json): Sweep {
  const years = yearsOf(job);
  return {
    title: "Time to maturity",
    label: "Maturity, in years",
    places: around(years, 0.95 * years),
    jobAt: (maturity) => ({ ...job, maturity }),
  };
}

/** The model's own European options, whatever the job's payoff. Those out of the money have the least noise. */
function smileSweep(job: Json): Sweep | undefined {
  const { model, maturity, valuationDate, seed } = job;
  const spots = [objectOf(model).spot].flat();
  const [spot] = spots;
  if (typeof spot !== "number" || spots.length > 1) return undefined;
  const reach = SMILE_DEVIATIONS * deviationOf(job);
  return {
    title: "Strike: the smile",
    label: "Strike of a European option",
    places: offsets(POINTS.smile).map((offset) => spot * Math.exp(offset * reach)),
    jobAt: (strike) => {
      const payoff = { type: "european", option: strike < spot ? "put" : "call", strike };
      return { model, payoff, maturity, valuationDate, seed };
    },
  };
}

export function sweepsOf(job: Json): Record<SweepName, Sweep | undefined> {
  return {
    spot: spotSweep(job),
    volatility: volatilitySweep(job),
    maturity: maturitySweep(job),
    smile: smileSweep(job),
  };
}

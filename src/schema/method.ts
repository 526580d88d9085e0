import { LIMITS } from "../base/limits.ts";
import { choice, flag, number, optional, type SpecOf, whole } from "./keys.ts";
import { counting } from "./quantities.ts";

/** None has a default here: the engine chooses what is left out, to suit the job. */
export const METHOD_KEYS = {
  scheme: optional(
    choice({
      label: "Scheme",
      help: "How a path takes one step.",
      lookalikes: ["method"],
      choices: {
        auto: "Automatic",
        euler: "Euler",
        milstein: "Milstein",
        "ninomiya-victoir": "Ninomiya–Victoir",
        exact: "Exact steps",
        "exact-variance": "Exact variance",
        qe: "Quadratic-exponential",
      },
    }),
    { absent: "automatic", at: "auto" },
  ),
  sampling: optional(
    choice({
      label: "Sampling",
      help: "Sobol points are spread evenly, and need far fewer samples than random ones.",
      choices: { auto: "Automatic", sobol: "Sobol points", random: "Random" },
    }),
    { absent: "automatic", at: "auto" },
  ),
  estimator: optional(
    choice({
      label: "Estimator",
      help: "How the levels are combined.",
      choices: { mlmc: "MLMC", ml2r: "ML2R", "single-level": "Single level" },
    }),
    { absent: "MLMC", at: "mlmc" },
  ),
  antithetic: optional(
    flag({ label: "Antithetic", help: "Averages each fine path with one whose steps are swapped in pairs." }),
    { absent: "where it helps" },
  ),
  levyAreas: optional(
    choice({
      label: "Lévy areas",
      help: "Whether Milstein steps approximate the areas between Brownian motions.",
      choices: { none: "None", subsampled: "Subsampled" },
    }),
    { absent: "none", at: "none" },
  ),
  bridge: optional(
    choice({
      label: "Bridge",
      help: "With Lévy areas, the span over which a path is interpolated.",
      choices: { subinterval: "Each subinterval", step: "Each step (biased)" },
    }),
    { absent: "each subinterval", at: "subinterval" },
  ),
  allocation: optional(
    choice({
      label: "Allocation",
      help: "How samples are shared among the levels.",
      choices: { adaptive: "Adaptive", pilot: "From a pilot run" },
    }),
    { absent: "adaptive", at: "adaptive" },
  ),
  upperBound: optional(
    flag({ label: "Upper bound", help: "With early exercise, also runs the dual bound, which is slow." }),
    { absent: "no" },
  ),
  baseSteps: optional(
    number({
      label: "Base steps",
      help: "The steps of a path on level 0.",
      unit: "count",
      range: whole(1, LIMITS.baseSteps),
      slider: counting(1, 64),
    }),
    { absent: "automatic" },
  ),
  maxLevel: optional(
    number({
      label: "Deepest level",
      help: "No level is added past this one.",
      unit: "count",
      range: whole(0, LIMITS.level),
      slider: counting(0, LIMITS.level),
    }),
    { absent: "no limit", at: LIMITS.level },
  ),
};

type Choices = { [Key in keyof typeof METHOD_KEYS]: NonNullable<SpecOf<(typeof METHOD_KEYS)[Key]>> };
/** What a job says of its method. */
export type MethodSpec = Partial<Choices>;
/** A method with every choice made. */
export type Method = {
  [Key in Exclude<keyof Choices, "upperBound">]: Exclude<Choices[Key], "auto">;
} & Partial<Pick<Choices, "upperBound">>;
export type SchemeName = Method["scheme"];

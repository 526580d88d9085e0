import type { Job } from "../../index.ts";
import { EXAMPLES, type Example } from "../job/examples.ts";
import { isObject, isSame, type Json } from "../json.ts";

/** What the lab runs. It is also the content of a link. */
export type Study = { job: Json; overlay?: unknown; levels?: unknown; samples?: unknown };

export type Slopes = Partial<Record<"alpha" | "beta" | "strong", number>>;

export interface LabPreset {
  name: string;
  lookFor: string;
  study: Study;
  /** What theory predicts, for the job's method and then the overlay. */
  slopes?: Slopes[];
  hasRateTable?: boolean;
}

/** The lab studies a method as the papers do, on random numbers, unless the method asks for Sobol points. */
export function asStudied(method: unknown = {}): unknown {
  if (!isObject(method)) return method;
  const { sampling = "auto", ...rest } = method;
  return { ...rest, sampling: sampling === "auto" ? "random" : sampling };
}

function studyOf(
  { job }: Example,
  epsilon: number,
  methods: Job["method"][],
  levels: number,
  samples: number,
): Study {
  const [method, overlay] = methods.map(asStudied);
  return { job: { ...job, epsilon, method }, overlay, levels, samples };
}

const MILSTEIN_SLOPES = { alpha: 1, beta: 2, strong: 1 };
const antithetic = { scheme: "milstein", antithetic: true } as const;
const asPublished = { ...antithetic, levyAreas: "subsampled", bridge: "step" } as const;

export const LAB_PRESETS: LabPreset[] = [
  {
    name: "Giles–Szpruch Fig. 2: call",
    lookFor:
      "The paths converge with strong order ½ only, yet the antithetic path makes the variance fall with slope 1.5, so ε² × cost stays level while that of plain Monte Carlo climbs.",
    study: studyOf(EXAMPLES.clarkCall, 0.0004, [antithetic], 7, 50_000),
    slopes: [{ alpha: 1, beta: 1.5, strong: 0.5 }],
  },
  {
    name: "Giles–Szpruch Fig. 4: lookback",
    lookFor:
      "Subsampled Lévy areas raise the strong order to ¾ and the variance's slope to 1.5 or more, which pays for a cost that also grows with slope 1.5; the bridge is the published one, hence the warning.",
    study: studyOf(EXAMPLES.clarkLookback, 0.001, [asPublished], 7, 20_000),
    slopes: [{ alpha: 1, beta: 1.5, strong: 0.75 }],
  },
  {
    name: "Giles–Szpruch Fig. 5: barrier",
    lookFor:
      "The variance falls with a slope near 1.5 and the kurtosis soars, as few paths graze the barrier; the published bridge has a small bias, which the subinterval bridge removes. At a loose ε plain Monte Carlo is cheaper: a coarse grid will do for it, while multilevel must sample every level enough to see those rare paths. Multilevel wins from about ε = 0.001 down.",
    study: studyOf(EXAMPLES.clarkBarrier, 0.0005, [asPublished], 7, 40_000),
    slopes: [{ alpha: 1, beta: 1.5, strong: 0.75 }],
  },
  {
    name: "Euler and Milstein: table of rates",
    lookFor:
      "Milstein doubles the variance's slope β on the three continuous payoffs, and lifts it from about ½ to about 1.5 on the barrier and the digital.",
    study: studyOf(EXAMPLES.european, 0.01, [{ scheme: "milstein" }, { scheme: "euler" }], 7, 50_000),
    slopes: [MILSTEIN_SLOPES, { alpha: 1, beta: 1, strong: 0.5 }],
    hasRateTable: true,
  },
  {
    name: "ML2R against MLMC",
    lookFor:
      "Both estimators use the same levels, but ML2R's weights cancel the bias, so it stops several levels sooner; the cost gains less, since deep levels take few samples.",
    study: studyOf(
      EXAMPLES.bestOf,
      0.025,
      [
        { ...antithetic, estimator: "ml2r" },
        { ...antithetic, estimator: "mlmc" },
      ],
      6,
      50_000,
    ),
    slopes: [MILSTEIN_SLOPES, MILSTEIN_SLOPES],
  },
  {
    name: "Ninomiya–Victoir against Milstein",
    lookFor:
      "On this Heston put the Ninomiya–Victoir means fall with slope 2, while Milstein's flatten towards slope 1, so it needs fewer levels and less work for the same ε.",
    study: studyOf(EXAMPLES.hestonPut, 0.01, [{ scheme: "ninomiya-victoir" }, antithetic], 4, 400_000),
    slopes: [
      { alpha: 2, beta: 2, strong: 0.5 },
      { alpha: 1, beta: 2, strong: 0.5 },
    ],
  },
  {
    name: "Sobol points against random",
    lookFor:
      "One sample has the same variance either way, but Sobol points cancel most of it on level 0: see Gain in the table of levels. The gain grows with the samples, so their ε² × cost falls as ε shrinks, while that of random numbers stays level. To make the most of it, their prices start from more steps on level 0.",
    study: studyOf(
      EXAMPLES.european,
      0.005,
      [
        { scheme: "milstein", sampling: "sobol" },
        { scheme: "milstein", sampling: "random" },
      ],
      5,
      32_768,
    ),
    slopes: [MILSTEIN_SLOPES, MILSTEIN_SLOPES],
  },
];

/** A preset's remarks still hold with more levels, more samples, another ε or another seed. */
export function presetOf({ job, overlay }: Study): LabPreset | undefined {
  const essence = ({ model, payoff, maturity, method }: Json, second: unknown) => [
    [model, payoff, maturity],
    asStudied(method),
    second && asStudied(second),
  ];
  return LAB_PRESETS.find(({ study }) => isSame(essence(study.job, study.overlay), essence(job, overlay)));
}

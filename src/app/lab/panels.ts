import type { ConvergenceLevel } from "../../index.ts";
import { isPlottable, logAxis } from "../plots/axes.ts";
import { COLOURS, type Drawing, Figure } from "../plots/figure.ts";
import { DASHED } from "../plots/legend.ts";
import { guide, lines, type Point, type Series } from "../plots/lines.ts";
import { significant } from "../ui/format.ts";
import type { Findings } from "./findings.ts";
import type { Slopes } from "./presets.ts";

type Statistic = Exclude<keyof ConvergenceLevel, "level">;
type Panel = (findings: Findings[], slopes: Slopes[]) => Drawing | string;

const METHOD_COLOURS = [COLOURS.first, COLOURS.second];
const NO_PRICE_YET = "Waiting for the first price.";

function sizesOf(levels: ConvergenceLevel[], statistic: Statistic): Point[] {
  return levels.map((each) => [each.level, Math.abs(each[statistic])]);
}

/** Level 0 samples the payoff itself, not a fine path's difference from a coarse one, so it is left out. */
function corrections(findings: Findings[], statistic: Statistic): Series[] {
  return findings.map(({ label, convergence }, i) => ({
    label: findings.length > 1 ? label : "",
    colour: METHOD_COLOURS[i],
    points: sizesOf(convergence.levels.slice(1), statistic),
  }));
}

/** A quantity that falls with the level, and a guide line: the slope from theory, or else the fitted one, rounded. */
function decay(key: keyof Slopes, statistic: Statistic, ofPayoff?: Statistic): Panel {
  return (findings, slopes) => {
    const series = corrections(findings, statistic);
    const guides = new Map<number, Series>();
    for (const [i, { points }] of series.entries()) {
      const unit = key === "strong" ? 0.25 : 0.5;
      const slope = slopes[i]?.[key] ?? unit * Math.round((findings[i].convergence.rates[key] ?? 0) / unit);
      const usable = points.filter(([, value]) => isPlottable(value));
      if (!(slope > 0) || usable.length < 2 || guides.has(slope)) continue;
      const [centre, value] = usable[Math.floor(usable.length / 2)];
      // The guide runs a little below the measured line, so that both can be seen.
      const line = usable.map(([level]): Point => [level, 0.55 * value * 2 ** (slope * (centre - level))]);
      guides.set(slope, guide("", line));
    }
    const [firstGuide] = guides.values();
    if (firstGuide)
      firstGuide.label = `Reference slope${guides.size > 1 ? "s" : ""} ${[...guides.keys()].join(" and ")}`;
    if (!ofPayoff) return lines([...series, ...guides.values()]);

    const points = sizesOf(findings[0].convergence.levels, ofPayoff);
    const payoff = { label: "The payoff itself", colour: COLOURS.guide, dashes: DASHED, points };
    return lines([
      ...series.map((each) => ({ ...each, label: each.label || "Correction" })),
      payoff,
      ...guides.values(),
    ]);
  };
}

const consistency: Panel = (findings) => {
  const series = corrections(findings, "consistency");
  const values = series.flatMap(({ points }) => points.map(([, value]) => value)).filter(Number.isFinite);
  const deepest = findings[0].convergence.levels.length - 1;
  const limit = {
    ...guide("Above 1, the levels do not match", [
      [0, 1],
      [deepest, 1],
    ]),
    colour: COLOURS.limit,
  };
  return lines([...series, limit], { y: { domain: [0, 1.1 * Math.max(1, ...values)], ticks: 5 } });
};

const samples: Panel = (findings) => {
  const series = findings.flatMap(({ label, prices }, i) =>
    prices.map(
      ({ levels }, rung): Series => ({
        label: findings.length > 1 && rung === prices.length - 1 ? label : "",
        colour: METHOD_COLOURS[i],
        opacity: 0.62 ** (prices.length - 1 - rung),
        points: levels.map((each) => [each.level, each.samples]),
      }),
    ),
  );
  const epsilons = findings[0].prices.map(({ epsilon }) => significant(epsilon, 2));
  const drawing = series.length > 0 ? lines(series) : NO_PRICE_YET;
  if (typeof drawing !== "string")
    drawing.keys?.push({
      label: `ε from ${epsilons[0]} (pale) to ${epsilons.at(-1)}`,
      colour: COLOURS.guide,
    });
  return drawing;
};

const cost: Panel = (findings) => {
  const series = findings.flatMap(({ label, prices }, i): Series[] => {
    const colour = METHOD_COLOURS[i];
    const points = (key: "cost" | "plainCost") =>
      prices.map((price): Point => [price.epsilon, price.epsilon ** 2 * price[key]]);
    const isAlone = findings.length === 1;
    // ML2R never runs the level that plain Monte Carlo needs, so its figure for that cost is only a guess.
    const hasPlainCost = prices[0]?.method.estimator !== "ml2r";
    const plain = {
      label: "Plain Monte Carlo",
      colour,
      dashes: DASHED,
      points: points("plainCost"),
    };
    return [
      { label: isAlone ? "This method" : label, colour, points: points("cost") },
      ...(hasPlainCost ? [plain] : []),
    ];
  });
  const epsilons = findings[0].prices.map(({ epsilon }) => epsilon);
  if (epsilons.length === 0) return NO_PRICE_YET;
  const x = {
    type: "log",
    label: "Target error ε",
    ticks: epsilons,
    tickFormat: (tick: number) => String(Number(tick.toPrecision(2))),
    inset: 16,
  } as const;
  return lines(series, { x, y: logAxis(series.flatMap(({ points }) => points.map(([, y]) => y))) });
};

const PANELS: [name: string, title: string, panel: Panel][] = [
  ["variance", "Variance", decay("beta", "variance", "fineVariance")],
  ["mean", "Size of the mean", decay("alpha", "mean", "fineMean")],
  ["cost", "ε² × cost", cost],
  ["strong-error", "Strong error", decay("strong", "strongError")],
  ["samples-per-level", "Samples per level", samples],
  ["kurtosis", "Kurtosis", (findings) => lines(corrections(findings, "kurtosis"))],
  ["consistency", "Consistency", consistency],
];

/** The standard plots of a multilevel convergence test. */
export function panelsView() {
  const figures = PANELS.map(([name, title]) => new Figure(name, title));
  return {
    elements: figures.map(({ element }) => element),
    show(findings: Findings[], slopes: Slopes[] = []): void {
      for (const [i, [, , panel]] of PANELS.entries())
        figures[i].show(findings.length > 0 ? panel(findings, slopes) : undefined);
    },
  };
}

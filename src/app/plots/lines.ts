import * as Plot from "@observablehq/plot";
import type { Level } from "../../index.ts";
import { significant } from "../ui/format.ts";
import { isPlottable, levelAxis, logAxis } from "./axes.ts";
import { COLOURS, type Drawing } from "./figure.ts";
import { DOTTED, type Key } from "./legend.ts";

export type Point = [x: number, y: number];

export interface Series extends Key {
  points: Point[];
  opacity?: number;
  /** Drawn without dots, as it holds no measurements. */
  isGuide?: boolean;
}

export function guide(label: string, points: Point[]): Series {
  return { label, points, colour: COLOURS.guide, dashes: DOTTED, isGuide: true };
}

function marksOf({ points, colour, dashes, opacity, isGuide }: Series): Plot.Markish {
  const style = { stroke: colour, strokeOpacity: opacity };
  const title = ([x, y]: Point) => `${Number(x.toPrecision(3))}: ${significant(y, 4)}`;
  return [
    Plot.line(points, { ...style, strokeWidth: 1.75, strokeDasharray: dashes, clip: isGuide }),
    isGuide
      ? null
      : Plot.dot(points, {
          ...style,
          r: 2.75,
          fill: dashes ? "var(--card)" : colour,
          fillOpacity: opacity,
          title,
        }),
  ];
}

/** A run's samples or its variances, by level. */
export function byLevel(levels: Level[], statistic: "samples" | "variance"): Drawing | string {
  const colour = statistic === "samples" ? COLOURS.first : COLOURS.third;
  return lines([{ label: "", colour, points: levels.map((each) => [each.level, each[statistic]]) }]);
}

/** Lines by level on a logarithmic axis, unless other axes are given. A series with no label has no key. */
export function lines(
  all: Series[],
  axes: { x?: Plot.ScaleOptions; y?: Plot.ScaleOptions } = {},
): Drawing | string {
  const fits = ([, y]: Point) => (axes.y ? Number.isFinite(y) : isPlottable(y));
  const series = all
    .map((each) => ({ ...each, points: each.points.filter(fits) }))
    .filter(({ points }) => points.length > 0);
  const measured = series.flatMap(({ points, isGuide }) => (isGuide ? [] : points));
  if (measured.length === 0) return "Nothing to draw: there is no level on which this is above zero.";
  if (!axes.x && measured.every(([level]) => level === measured[0][0]))
    return `Nothing to compare: only level ${measured[0][0]} has a figure here.`;
  const { x = levelAxis(measured.map(([level]) => level)), y = logAxis(measured.map(([, value]) => value)) } =
    axes;
  return { options: { x, y, marks: series.map(marksOf) }, keys: series.filter(({ label }) => label) };
}

import * as Plot from "@observablehq/plot";
import type { Result } from "../../index.ts";
import { logAxis } from "../plots/axes.ts";
import { COLOURS, type Drawing } from "../plots/figure.ts";
import { DASHED, dashed } from "../plots/legend.ts";
import { toError } from "../ui/format.ts";

type Snapshot = Pick<Result, "cost" | "value" | "rmse">;

/** On a logarithmic axis, points closer than this cannot be told apart. */
const VISIBLE_GROWTH = 1.02;

/** The history of one run's estimate. */
export class Trace {
  private snapshots: Snapshot[] = [];

  add({ cost, value, rmse }: Result): void {
    // A run that starts again with more steps on level 0 discards its earlier estimates, so the plot does too.
    const earlier = this.snapshots.filter((snapshot) => snapshot.cost < cost);
    const [before, latest] = earlier.slice(-2);
    if (latest && latest.cost < VISIBLE_GROWTH * before.cost) earlier.pop();
    this.snapshots = Number.isFinite(value + rmse) ? [...earlier, { cost, value, rmse }] : earlier;
  }

  drawing(exact?: number): Drawing | string {
    const { snapshots } = this;
    const last = snapshots.at(-1);
    if (!last) return "There is no finite estimate to draw.";
    const reach =
      Math.max(Math.min(2.2 * snapshots[0].rmse, 30 * last.rmse), 3 * last.rmse) ||
      Math.abs(last.value) / 100 ||
      1;
    const band = {
      x: "cost",
      y1: (at: Snapshot) => at.value - 2 * at.rmse,
      y2: (at: Snapshot) => at.value + 2 * at.rmse,
      clip: true,
    };
    const axis = logAxis(snapshots.map(({ cost }) => cost));
    const domain = [Math.min(snapshots[0].cost, last.cost / 10), last.cost];
    const ticks = (axis.ticks as number[]).filter((tick) => tick >= domain[0] && tick <= domain[1]);
    const isKnown = exact !== undefined;
    return {
      options: {
        marginLeft: 58,
        x: { ...axis, domain, ticks, insetRight: 6, label: "Work, in normal draws" },
        y: { domain: [last.value - reach, last.value + reach], ticks: 5 },
        marks: [
          Plot.areaY(snapshots, { ...band, fill: COLOURS.first, fillOpacity: 0.16 }),
          Plot.ruleX([last], { ...band, stroke: COLOURS.first }),
          isKnown ? Plot.ruleY([exact], { ...dashed(COLOURS.second), clip: true }) : null,
          Plot.line(snapshots, { x: "cost", y: "value", stroke: COLOURS.first, strokeWidth: 2, clip: true }),
          Plot.dot([last], { x: "cost", y: "value", fill: COLOURS.first, r: 3.5 }),
        ],
      },
      keys: [
        { label: "Estimate, with a band of twice its error", colour: COLOURS.first },
        ...(isKnown
          ? [{ label: `Exact ${toError(exact, last.rmse / 10)}`, colour: COLOURS.second, dashes: DASHED }]
          : []),
      ],
    };
  }
}

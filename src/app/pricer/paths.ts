import * as Plot from "@observablehq/plot";
import type { Path, SamplePaths } from "../../index.ts";
import { counting } from "../../schema/quantities.ts";
import { slider } from "../job/controls.ts";
import { type Json, objectOf } from "../json.ts";
import { COLOURS, type Drawing, Figure } from "../plots/figure.ts";
import { DASHED, DOTTED, dashed, type Key } from "../plots/legend.ts";
import { button, h } from "../ui/dom.ts";
import { client, problemOf } from "../worker/client.ts";

const ROLES = [
  { role: "coarse", label: "Coarse", colour: COLOURS.second },
  { role: "antithetic", label: "Antithetic", colour: COLOURS.third },
  { role: "fine", label: "Fine", colour: COLOURS.first },
] as const;
/** Dots and extrema would only blur a path with more points. */
const MOST_MARKED = 130;
const MOST_DRAWN = 4096;

const EXPLANATION =
  "One sample, from the random numbers of the price. Its paths share their noise, so their payoffs differ little.";

function marksOf({ times, values, extrema }: Path, colour: string): Plot.Markish {
  const stride = Math.ceil(times.length / MOST_DRAWN);
  const points = times
    .map((time, i) => [time, values[i]])
    .filter((_, i) => i % stride === 0 || i === times.length - 1);
  const isSparse = times.length <= MOST_MARKED;
  const step = { x1: "start", x2: "end", y: "value", stroke: colour, strokeOpacity: 0.7, strokeWidth: 1.5 };
  return [
    extrema.length <= MOST_DRAWN
      ? Plot.ruleY(extrema, { ...step, strokeDasharray: isSparse ? "2 2" : undefined })
      : null,
    Plot.line(points, { stroke: colour, strokeWidth: isSparse ? 1.75 : 1.1 }),
    isSparse ? Plot.dot(points, { fill: colour, r: times.length > 40 ? 1.5 : 2.5 }) : null,
  ];
}

export function sampleDrawing(sample: SamplePaths, { barrier, lower, upper }: Json = {}): Drawing {
  const drawn = ROLES.flatMap(({ role, ...key }) => (sample[role] ? { ...key, path: sample[role] } : []));
  const keys: Key[] = drawn.map(({ label, colour, path }) => {
    const steps = path.times.length - 1;
    return { label: `${label}, ${steps} step${steps > 1 ? "s" : ""}`, colour };
  });
  keys.reverse();
  const { extrema, values } = sample.fine;
  if (extrema.length > 0) {
    const label = `Bridge ${extrema[0].value <= values[0] ? "minima" : "maxima"}`;
    keys.push({ label, colour: COLOURS.guide, dashes: DOTTED });
  }
  const barriers = [barrier, lower, upper].filter((level) => typeof level === "number");
  if (barriers.length > 0) keys.push({ label: "Barrier", colour: COLOURS.limit, dashes: DASHED });
  const marks = [
    barriers.length > 0 ? Plot.ruleY(barriers, dashed(COLOURS.limit)) : null,
    ...drawn.map(({ path, colour }) => marksOf(path, colour)),
  ];
  return { options: { x: { label: "Time, in years", inset: 4 }, y: { inset: 8, ticks: 5 }, marks }, keys };
}

/** Draws the fine and coarse paths of one sample, which share their random numbers. */
export function pathPicture() {
  let level: unknown = 4;
  let first = 0;
  let job: Json | undefined;
  let request = new AbortController();

  async function show(next: Json | undefined): Promise<void> {
    job = next;
    request.abort();
    request = new AbortController();
    const { signal } = request;
    if (!next) return figure.show();
    try {
      const [sample] = await client.ask("paths", { job: next, level: level as number, first }, { signal });
      figure.show(sampleDrawing(sample, objectOf(next.payoff)));
    } catch (error) {
      if (!signal.aborted) figure.show(problemOf(error).message);
    }
  }
  function setLevel(value: unknown): void {
    level = value;
    show(job);
  }
  function nextSample(): void {
    first++;
    show(job);
  }

  const levels = slider("Level", { field: "level", value: level, set: setLevel }, counting(0, 8));
  const controls = h("div", { class: "path-controls" }, levels, button("Next sample", nextSample));
  const figure = new Figure(
    "paths",
    "A picture of the method",
    controls,
    h("p", { class: "hint" }, EXPLANATION),
  );
  return { element: figure.element, show };
}

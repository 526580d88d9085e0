import * as Plot from "@observablehq/plot";
import type { BoundaryPoint } from "../../estimate/exercise/boundary.ts";
import type { Result } from "../../index.ts";
import { curveEpsilon } from "../curves/points.ts";
import { type Json, objectOf } from "../json.ts";
import { COLOURS, type Drawing, Figure } from "../plots/figure.ts";
import { h, say } from "../ui/dom.ts";
import { significant, withError } from "../ui/format.ts";
import { client, problemOf } from "../worker/client.ts";
import type { DateRow } from "./dates.ts";
import { MOST_PAYMENTS, type Payment } from "./payments.ts";

const ROWS = { set: "Assigns", pay: "May pay", stop: "May end", exercise: "Exercise" };
/** More dots than this in a row are one line to the eye. */
const MOST_DOTS = 500;
const PAYMENTS_NOTE = `Each is the mean over all paths, discounted to now, so they add up to the value. Past ${MOST_PAYMENTS} dates, a bar also holds those since the last bar.`;
const BOUNDARY_NOTE =
  "Where a policy trained for this picture starts to exercise. It is an estimate, and a typical level if the decision rests on more than the underlying. Dates on which few paths come near it are left out. A right at any time is simulated on dates, so it is used a little sooner here.";
const NO_BOUNDARY =
  "There is no boundary to draw: nearly all paths decide alike, or no level of one underlying parts those that exercise from the rest.";

const timeAxis = (maturity: number) => ({ label: "Time, in years", domain: [0, maturity], insetRight: 10 });

function datesDrawing(rows: DateRow[], maturity: number): Drawing {
  const dots = rows.flatMap(({ kind, times }) =>
    times
      .filter((_, i) => i % Math.ceil(times.length / MOST_DOTS) === 0)
      .map((time) => ({ time, row: ROWS[kind] })),
  );
  const title = ({ time, row }: (typeof dots)[number]) => `${row} at ${significant(time, 4)}`;
  return {
    options: {
      marginLeft: 66,
      x: timeAxis(maturity),
      y: { domain: rows.map(({ kind }) => ROWS[kind]) },
      marks: [Plot.dot(dots, { x: "time", y: "row", fill: COLOURS.first, r: 4, title })],
    },
  };
}

function paymentsDrawing(payments: Payment[], maturity: number): Drawing {
  const title = ({ time, value, error }: Payment) => `${significant(time, 4)}: ${withError(value, error)}`;
  const strokeWidth = payments.length > 12 ? 7 : 14;
  const marks = [
    Plot.ruleY([0], { stroke: COLOURS.guide }),
    Plot.ruleX(payments, { x: "time", y: "value", stroke: COLOURS.third, strokeWidth, title }),
    Plot.ruleX(payments, {
      x: "time",
      y1: ({ value, error }) => value - 2 * error,
      y2: ({ value, error }) => value + 2 * error,
      stroke: "var(--text)",
    }),
  ];
  return {
    options: { x: timeAxis(maturity), y: { ticks: 5 }, marks },
    keys: [{ label: "Payment ± twice its error", colour: COLOURS.third }],
  };
}

function boundaryDrawing(points: BoundaryPoint[], maturity: number): Drawing | string {
  if (points.length === 0) return NO_BOUNDARY;
  const labelOf = ({ side, isBelow }: BoundaryPoint) =>
    `The ${side > 0 ? "holder" : "issuer"} exercises ${isBelow ? "below" : "above"}`;
  const keys = [...new Set(points.map(labelOf))].map((label, i) => ({
    label,
    colour: Object.values(COLOURS)[i],
  }));
  const title = ({ time, level }: BoundaryPoint) => `${significant(time, 4)}: ${significant(level, 4)}`;
  const marks = keys.map(({ label, colour }) => {
    const own = points.filter((point) => labelOf(point) === label);
    return [
      Plot.line(own, { x: "time", y: "level", stroke: colour, strokeWidth: 1.75 }),
      Plot.dot(own, { x: "time", y: "level", fill: colour, r: 2.5, title }),
    ];
  });
  return { options: { x: timeAxis(maturity), y: { inset: 8, ticks: 5 }, marks }, keys };
}

/** A contract's dates and payments, and the boundary of early exercise. Hidden for a job that has none of them. */
export function termsView() {
  const note = (text: string) => h("p", { class: "hint" }, text);
  const figures = {
    dates: new Figure("contract-dates", "The contract's dates"),
    payments: new Figure("contract-payments", "Payments by date", note(PAYMENTS_NOTE)),
    boundary: new Figure("exercise-boundary", "The boundary of early exercise", note(BOUNDARY_NOTE)),
  };
  const problem = h("p", { class: "notice", hidden: true });
  const element = h(
    "div",
    { class: "pictures", hidden: true },
    ...Object.values(figures).map((figure) => figure.element),
    problem,
  );
  let request = new AbortController();

  function place(figure: Figure, drawing?: Drawing | string): void {
    figure.element.hidden = drawing === undefined;
    figure.show(drawing);
  }

  async function show(subject?: { job: Json; result: Result }): Promise<void> {
    request.abort();
    request = new AbortController();
    const { signal } = request;
    say(problem);
    for (const figure of Object.values(figures)) figure.show();
    if (!subject) return;
    const { job, result } = subject;
    if (!result.exercise && objectOf(job.payoff).type !== "contract") {
      element.hidden = true;
      return;
    }
    try {
      const pictured = { ...job, epsilon: curveEpsilon(result) };
      const { maturity, dates, payments, boundary } = await client.ask("terms", pictured, { signal });
      place(figures.dates, dates && datesDrawing(dates, maturity));
      place(figures.payments, payments && paymentsDrawing(payments, maturity));
      place(figures.boundary, boundary && boundaryDrawing(boundary, maturity));
    } catch (error) {
      if (signal.aborted) return;
      for (const figure of Object.values(figures)) place(figure);
      say(problem, problemOf(error).message);
    }
    element.hidden = false;
  }
  return { element, show };
}

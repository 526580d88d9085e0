import { KNOWN_CASES } from "../../checkup/cases.ts";
import type { Check } from "../../checkup/checkup.ts";
import { CHECK_HEADINGS, cellsOf, hasFaults, verdictOf } from "../../checkup/report.ts";
import type { Page } from "../page.ts";

import { type Child, card, fill, h, refill, say, table } from "../ui/dom.ts";
import { NOTHING, ratio, significant } from "../ui/format.ts";
import { type Ending, Runner } from "../ui/runner.ts";
import { copyButton } from "../ui/share.ts";
import { client } from "../worker/client.ts";
import {
  adaptersOf,
  CASES,
  HEADINGS,
  type Kind,
  type Measurements,
  overallSpeedup,
  reportOf,
  rowsOf,
} from "./report.ts";

const INTRO =
  "How fast is this device, and is it right? Three jobs are timed on the GPU and on the CPU back end, and then " +
  "known cases are priced on both. It takes about half a minute.";
const METHOD =
  "Speed is millions of fine time steps a second, over levels 0 to 4 with equal samples, in a run of at least half " +
  "a second after compiling. The CPU back end is JavaScript in double precision, on every core. Each job is also " +
  "priced, to show that the speed comes with the right answer. Other busy tabs and programs lower the figures.";
const CHECKING =
  "Each figure must match its known value within its error. Both back ends draw the same random numbers, so they " +
  "must also match each other far more closely. If a check fails, copy the result into a bug report.";
/** The share of the progress bar that the timing takes. */
const TIMING_SHARE = 0.5;

function rowOf(check: Check): Child[] {
  const cells = cellsOf(check);
  return hasFaults(check) ? [...cells.slice(0, -1), h("p", { class: "notice bad" }, cells.at(-1))] : cells;
}

function barsOf(measurements: Measurements): HTMLElement[] {
  const fastest = Math.max(
    ...measurements.flatMap((both) => Object.values(both).map((each) => each.stepsPerSecond)),
  );
  return CASES.map(({ name }, i) => {
    const bars = (["gpu", "cpu"] as const).flatMap((kind) => {
      const speed = measurements[i]?.[kind]?.stepsPerSecond;
      const style = `width: ${speed ? (100 * speed) / fastest : 0}%`;
      return [
        h("span", { class: "muted" }, kind.toUpperCase()),
        h("span", { class: "bar" }, h("i", { class: kind, style })),
        h("span", {}, speed ? significant(speed / 1e6) : NOTHING),
      ];
    });
    return h("div", { class: "bars" }, h("h3", {}, name), ...bars);
  });
}

export function benchmarkPage(): Page {
  let measurements: Measurements = [];
  let checks: Check[] = [];
  const checked = h("div", { id: "checks" });
  const checkedInAll = h("p", { id: "checks-verdict" });
  const verdict = h("h2", { id: "verdict" });
  const bars = h("div");
  const figures = h("div", { id: "figures" });
  const adapters = h("p", { id: "adapters", class: "hint" });
  const copy = copyButton("Copy the result", () => reportOf(measurements, checks));
  const runner = new Runner({ runLabel: "Run the benchmark", clear, work: measure });

  function clear(): void {
    show([]);
    showChecks([]);
  }

  function showChecks(next: Check[]): void {
    checks = next;
    refill(checked, table("Known cases", CHECK_HEADINGS, next.map(rowOf)));
    say(checkedInAll, next.length > 0 ? verdictOf(next) : "");
  }

  function show(next: Measurements): void {
    measurements = next;
    const speedup = overallSpeedup(next);
    const device = next[0]?.gpu?.result.backend.software ? "The software GPU" : "The GPU";
    verdict.textContent = speedup > 0 ? `${device} has ${ratio(speedup)} the CPU's speed` : "This device";
    fill(bars, ...barsOf(next));
    refill(figures, table("Figures", HEADINGS, rowsOf(next)));
    say(adapters, adaptersOf(next).join(" against "));
    copy.disabled = next.length === 0;
  }

  async function measure(signal: AbortSignal): Promise<Ending> {
    await runner.stopOthers();
    const kinds: Kind[] =
      (await client.ask("adapter", undefined, { signal })) === "none" ? ["cpu"] : ["gpu", "cpu"];
    for (const [i, { name, job }] of CASES.entries()) {
      for (const [k, backend] of kinds.entries()) {
        runner.advance(
          (TIMING_SHARE * (i + k / kinds.length)) / CASES.length,
          `${name} on the ${backend.toUpperCase()}`,
        );
        const measurement = await client.ask("measure", { job, backend }, { signal });
        show(Object.assign([...measurements], { [i]: { ...measurements[i], [backend]: measurement } }));
      }
    }
    for (const [i, known] of KNOWN_CASES.entries()) {
      runner.advance(TIMING_SHARE + ((1 - TIMING_SHARE) * i) / KNOWN_CASES.length, known.name);
      showChecks([...checks, ...(await client.ask("check", known, { signal }))]);
    }
    if (checks.some(hasFaults)) return { text: "Finished, but some known cases failed", isDoubtful: true };
    return { text: kinds.length > 1 ? "Finished" : "Finished, on the CPU alone" };
  }

  clear();
  return {
    element: h(
      "div",
      { class: "sheet" },
      h("div", {}, h("h1", {}, "Benchmark"), h("p", { class: "muted" }, INTRO)),
      runner.headline(verdict, copy),
      runner.problem,
      card("Millions of time steps a second", [], bars, adapters),
      card("Figures", [], figures, h("p", { class: "hint" }, METHOD)),
      card("Known cases", [], checked, checkedInAll, h("p", { class: "hint" }, CHECKING)),
    ),
    leave: () => runner.stop(),
  };
}

import type { Page } from "../page.ts";

import { card, fill, h, keepingFocus, say, table } from "../ui/dom.ts";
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
  "How fast is this device? Three jobs run on the GPU and on the CPU back end, in about ten to twenty seconds.";
const METHOD =
  "Speed is millions of fine time steps a second, over levels 0 to 4 with equal samples, in a run of at least half " +
  "a second after compiling. The CPU back end is JavaScript in double precision, on every core. Each job is also " +
  "priced, to show that the speed comes with the right answer. Other busy tabs and programs lower the figures.";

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
  const verdict = h("h2", { id: "verdict" });
  const bars = h("div");
  const figures = h("div", { id: "figures" });
  const adapters = h("p", { id: "adapters", class: "hint" });
  const copy = copyButton("Copy the result", () => reportOf(measurements));
  const runner = new Runner({ runLabel: "Run the benchmark", clear: () => show([]), work: measure });

  function show(next: Measurements): void {
    measurements = next;
    const speedup = overallSpeedup(next);
    const device = next[0]?.gpu?.result.backend.software ? "The software GPU" : "The GPU";
    verdict.textContent = speedup > 0 ? `${device} has ${ratio(speedup)} the CPU's speed` : "This device";
    fill(bars, ...barsOf(next));
    keepingFocus(figures, () => fill(figures, table("Figures", HEADINGS, rowsOf(next))));
    say(adapters, adaptersOf(next).join(" against "));
    copy.disabled = next.length === 0;
  }

  async function measure(signal: AbortSignal): Promise<Ending> {
    await runner.stopOthers();
    const kinds: Kind[] =
      (await client.ask("adapter", undefined, { signal })) === "none" ? ["cpu"] : ["gpu", "cpu"];
    for (const [i, { name, job }] of CASES.entries()) {
      for (const [k, backend] of kinds.entries()) {
        runner.advance((i + k / kinds.length) / CASES.length, `${name} on the ${backend.toUpperCase()}`);
        const measurement = await client.ask("measure", { job, backend }, { signal });
        show(Object.assign([...measurements], { [i]: { ...measurements[i], [backend]: measurement } }));
      }
    }
    return { text: kinds.length > 1 ? "Finished" : "Finished, on the CPU alone" };
  }

  show([]);
  return {
    element: h(
      "div",
      { class: "sheet" },
      h("div", {}, h("h1", {}, "Benchmark"), h("p", { class: "muted" }, INTRO)),
      runner.headline(verdict, copy),
      runner.problem,
      card("Millions of time steps a second", [], bars, adapters),
      card("Figures", [], figures, h("p", { class: "hint" }, METHOD)),
    ),
    leave: () => runner.stop(),
  };
}

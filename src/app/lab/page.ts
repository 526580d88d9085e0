import { bind, checkbox, group, markProblem, slider } from "../job/controls.ts";
import { Draft } from "../job/draft.ts";
import { topField } from "../job/fields.ts";
import { methodFields, modelForm, payoffForm } from "../job/forms.ts";
import { jobPanel, liveForm, presetMenu } from "../job/panel.ts";
import { isSame, type Json, jsonFile } from "../json.ts";
import { showInAddress } from "../link.ts";
import type { Page } from "../page.ts";
import { button, card, fill, h, refill, say } from "../ui/dom.ts";
import { backendName, duration } from "../ui/format.ts";
import { type Ending, Runner } from "../ui/runner.ts";
import { download, linkButton } from "../ui/share.ts";
import { warningList } from "../ui/warnings.ts";
import type { Problem } from "../worker/protocol.ts";
import type { Findings } from "./findings.ts";
import { panelsView } from "./panels.ts";
import { LAB_PRESETS, presetOf, type Study } from "./presets.ts";
import { OVERLAY_PREFIX, runStudy } from "./run.ts";
import { levelsCsv, levelTables, rateTable, summaryTable } from "./tables.ts";

const ANY_JOB =
  "The dotted slopes are the round rates nearest to the fitted ones. Multilevel pays best when the variance falls faster than the cost grows: β above γ.";

const RATE_NOTE =
  "The limits are those of Giles, Debrabant and Rößler. The barrier and the digital near theirs only on deep levels, with many samples.";

/** The second method is kept under the key `method`, so that the method's form can edit it. */
function settingsOf({ levels, samples, overlay }: Study): Json {
  return { levels, samples, method: overlay };
}

function settingsForm(settings: Draft): HTMLElement[] {
  const hasOverlay = settings.get(["method"]) !== undefined;
  const toggle = (isOn: boolean) => settings.set(["method"], isOn ? { scheme: "euler" } : undefined, "shape");
  return [
    group(
      "Test",
      slider("Levels", bind(settings, ["levels"]), {
        min: 1,
        max: 10,
        step: 1,
        absent: { text: "6", at: 6 },
      }),
      slider("Samples", bind(settings, ["samples"]), {
        min: 1e3,
        max: 1e7,
        absent: { text: "100000", at: 1e5 },
      }),
      checkbox("Overlay a second method", hasOverlay, toggle),
    ),
    ...(hasOverlay ? [group("Second method", ...methodFields(settings))] : []),
  ];
}

function jobForm(draft: Draft): HTMLElement[] {
  const accuracy = group("Accuracy", ...topField(draft, "epsilon", "Smallest ε"), ...topField(draft, "seed"));
  return [group("Method", ...methodFields(draft)), accuracy, modelForm(draft), payoffForm(draft)];
}

class Lab implements Page {
  readonly element: HTMLElement;
  private readonly draft = new Draft(LAB_PRESETS[0].study.job);
  private readonly settings = new Draft(settingsOf(LAB_PRESETS[0].study));
  private readonly settingsForm = liveForm(this.settings, () => settingsForm(this.settings));
  private readonly menu = presetMenu(
    LAB_PRESETS.map(({ name }) => name),
    (index) => this.load(LAB_PRESETS[index].study),
  );
  private readonly panel = jobPanel(
    this.draft,
    this.menu.element,
    () => jobForm(this.draft),
    this.settingsForm,
  );
  private readonly panels = panelsView();
  private readonly warnings = warningList();
  private readonly lookFor = h("p", { id: "look-for" });
  private readonly summary = h("div", { id: "summary" });
  private readonly ranOn = h("p", { class: "hint" });
  private readonly levels = h("div", { id: "levels" });
  private readonly betas = h("div", { id: "betas" });
  private readonly betasCard = card(
    "The variance's rate, by payoff",
    [],
    this.betas,
    h("p", { class: "hint" }, RATE_NOTE),
  );
  private readonly exports = [
    button("JSON", () =>
      download("convergence", "json", jsonFile({ ...this.study(), methods: this.findings })),
    ),
    button("CSV", () => download("convergence", "csv", levelsCsv(this.findings))),
  ];
  private readonly runner = new Runner({
    clear: () => this.clear(),
    work: (signal) => this.run(signal),
    onProblem: (problem) => this.mark(problem),
  });
  private findings: Findings[] = [];

  constructor() {
    const { runner } = this;
    for (const draft of [this.draft, this.settings]) {
      draft.watch(() => {
        showInAddress("lab", this.study());
        runner.start();
      });
    }
    const tools = h(
      "div",
      { class: "tools" },
      linkButton("lab", () => this.study()),
      ...this.exports,
    );
    const summary = h(
      "section",
      { class: "card summary", "aria-label": "Summary" },
      this.lookFor,
      this.summary,
      this.ranOn,
      tools,
    );
    const levels = card("Levels", [], this.levels);
    for (const each of this.panels.elements.slice(-3)) each.classList.add("third");
    this.element = h(
      "div",
      { class: "workbench lab-page" },
      runner.headline(h("h1", {}, "Convergence lab")),
      this.panel.element,
      h(
        "div",
        { class: "results" },
        runner.problem,
        summary,
        this.warnings.element,
        this.betasCard,
        ...this.panels.elements,
        levels,
      ),
    );
  }

  enter: Page["enter"] = (content) => {
    if (content && !isSame(content, this.study())) this.load(content);
    else this.runner.resume();
    if (!content && (this.draft.isEdited || this.settings.isEdited)) showInAddress("lab", this.study());
  };

  leave(): void {
    this.runner.suspend();
  }

  onBackendChange(): void {
    this.runner.start();
  }

  private study(): Study {
    const { levels, samples, method: overlay } = this.settings.json;
    return { job: this.draft.json, overlay, levels, samples };
  }

  private load(study: Study): void {
    this.draft.replace(study.job);
    this.settings.replace(settingsOf(study));
  }

  private mark(problem?: Problem): void {
    const own = (text?: string) => text?.replace(OVERLAY_PREFIX, "");
    const isSetting =
      problem?.field?.startsWith(OVERLAY_PREFIX) || ["levels", "samples"].includes(problem?.field ?? "");
    markProblem(
      this.settingsForm,
      problem && isSetting ? { message: own(problem.message) ?? "", field: own(problem.field) } : undefined,
    );
    this.panel.mark(isSetting ? undefined : problem);
  }

  private clear(): void {
    const preset = presetOf(this.study());
    this.menu.show(preset ? LAB_PRESETS.indexOf(preset) : -1);
    fill(this.lookFor, preset && h("strong", {}, "What to look for. "), preset?.lookFor ?? ANY_JOB);
    this.betasCard.hidden = !preset?.hasRateTable;
    fill(this.betas, rateTable([]));
    this.show([]);
  }

  private async run(signal: AbortSignal): Promise<Ending> {
    const study = { ...this.study(), job: this.draft.checked() };
    const started = performance.now();
    const showBetas = (betas: (number | null)[]) => refill(this.betas, rateTable(betas));
    const findings = await runStudy(
      study,
      {
        onValid: () => this.mark(),
        onProgress: (fraction) => this.runner.advance(fraction),
        onFindings: (partial) => this.show(partial),
        onBetas: presetOf(study)?.hasRateTable ? showBetas : undefined,
      },
      signal,
    );
    const isDoubtful = findings.some(({ prices }) => prices.some(({ converged }) => !converged));
    const text = `Finished in ${duration((performance.now() - started) / 1000)}`;
    return { text: isDoubtful ? `${text}, but not every price converged` : text, isDoubtful };
  }

  private show(findings: Findings[]): void {
    this.findings = findings;
    this.panels.show(findings, presetOf(this.study())?.slopes);
    refill(this.summary, summaryTable(findings));
    refill(this.levels, ...levelTables(findings));
    for (const each of this.exports) each.disabled = findings.length === 0;

    const runs = findings.flatMap(({ convergence, prices }) => [convergence, ...prices]);
    const backends = [...new Set(runs.map(({ backend }) => backendName(backend)))];
    say(this.ranOn, backends.length > 0 ? `Computed on ${backends.join(" and on ")}` : "");
    this.warnings.show(
      findings.flatMap(({ label, convergence, prices }) =>
        [
          ...convergence.warnings,
          ...prices.flatMap((price, i) => (price.converged && i < prices.length - 1 ? [] : price.warnings)),
        ].map(({ message }) => ({ message: findings.length > 1 ? `${label}: ${message}` : message })),
      ),
    );
  }
}

export const labPage = (): Page => new Lab();

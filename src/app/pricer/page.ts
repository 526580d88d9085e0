import type { Result } from "../../index.ts";
import { Curves } from "../curves/view.ts";
import { group } from "../job/controls.ts";
import { Draft } from "../job/draft.ts";
import { topField } from "../job/fields.ts";
import { methodFields, modelForm, payoffForm } from "../job/forms.ts";
import { jobPanel, presetMenu } from "../job/panel.ts";
import { EQUATION_PRESETS, exactValueOf, PRICER_PRESETS, type Preset } from "../job/presets.ts";
import { isSame, jsonFile } from "../json.ts";
import { addToHistory, showInAddress, writeLink } from "../link.ts";
import type { Page } from "../page.ts";
import { Figure } from "../plots/figure.ts";
import { termsView } from "../terms/view.ts";
import { button, h } from "../ui/dom.ts";
import { duration, significant } from "../ui/format.ts";
import { type Ending, Runner } from "../ui/runner.ts";
import { download, linkButton, snippetButton } from "../ui/share.ts";
import { warningList } from "../ui/warnings.ts";
import { client } from "../worker/client.ts";
import { detailsView } from "./details.ts";
import { estimateView } from "./estimate.ts";
import { pathPicture } from "./paths.ts";
import { Trace } from "./trace.ts";

/** Plots are drawn less often than numbers, as the page shares its cores with the run. */
const DRAW_MILLISECONDS = 200;

let hasEstimated = false;

/** For benchmarks. A timer set in an animation frame fires after that frame is painted. */
function markFirstEstimate(): void {
  if (!hasEstimated) requestAnimationFrame(() => setTimeout(() => performance.mark("first-estimate")));
  hasEstimated = true;
}

function formOf(draft: Draft): HTMLElement[] {
  return [
    modelForm(draft),
    payoffForm(draft),
    group(
      "Accuracy",
      ...(["epsilon", "maxSeconds", "seed"] as const).flatMap((name) => topField(draft, name)),
    ),
    ...topField(draft, "greeks"),
    group("Method", ...methodFields(draft)),
  ];
}

/** One job, priced afresh on every change. */
class Workbench implements Page {
  readonly element: HTMLElement;
  private readonly draft: Draft;
  private readonly panel;
  private readonly estimate = estimateView();
  private readonly details = detailsView();
  private readonly paths = pathPicture();
  private readonly curves = new Curves();
  private readonly terms = termsView();
  private readonly warnings = warningList();
  private readonly convergence = new Figure("estimate", "The estimate as work grows");
  private readonly exports = [button("JSON", () => this.save("json")), button("CSV", () => this.save("csv"))];
  private readonly runner = new Runner({
    clear: () => this.clear(),
    work: (signal) => this.price(signal),
    onProblem: (problem) => this.panel.mark(problem),
  });
  private trace = new Trace();
  private result?: Result;
  private nextDrawing?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly name: string,
    title: string,
    presets: Preset[],
  ) {
    const draft = new Draft(presets[0].job);
    this.draft = draft;
    const menu = presetMenu(
      presets.map((preset) => preset.name),
      (index) => draft.replace(presets[index].job, "switch"),
    );
    this.panel = jobPanel(draft, menu.element, () => formOf(draft));
    draft.watch((change, before) => {
      menu.show(presets.findIndex(({ job }) => isSame(job, draft.json)));
      if (change === "switch") addToHistory(name, { job: before }, { job: draft.json });
      else showInAddress(name, { job: draft.json });
      this.runner.start();
    });
    this.element = this.layOut(title);
  }

  enter: Page["enter"] = (content) => {
    if (content && !isSame(content.job, this.draft.json)) this.draft.replace(content.job);
    else this.runner.resume();
    if (!content && this.draft.isEdited) showInAddress(this.name, { job: this.draft.json });
  };

  leave(): void {
    this.runner.suspend();
    this.curves.stop();
  }

  onBackendChange(): void {
    this.runner.start();
  }

  private layOut(title: string): HTMLElement {
    const { runner, estimate, details, draft } = this;
    const content = () => ({ job: draft.json });
    const tools = h(
      "div",
      { class: "tools", role: "group", "aria-label": "Share and export" },
      linkButton(this.name, content),
      ...this.exports,
      snippetButton(() => draft.json),
      button("Study in the lab", () => location.assign(writeLink("lab", content()))),
    );
    const summary = h(
      "section",
      { class: "card summary", "aria-label": "Summary" },
      estimate.facts,
      estimate.further,
      estimate.method,
      tools,
    );
    for (const each of [details.greeks, ...details.plots]) each.classList.add("third");
    const results = h(
      "div",
      { class: "results" },
      runner.problem,
      this.warnings.element,
      summary,
      this.curves.element,
      this.terms.element,
      this.convergence.element,
      this.paths.element,
      details.greeks,
      ...details.plots,
      details.levels,
    );
    return h(
      "div",
      { class: `workbench ${this.name}-page` },
      h("h1", { class: "unseen" }, title),
      runner.headline(estimate.headline),
      this.panel.element,
      results,
    );
  }

  private clear(): void {
    this.trace = new Trace();
    this.paths.show(undefined);
    for (const picture of [this.curves, this.terms]) picture.show();
    this.show(undefined);
    this.draw();
  }

  private async price(signal: AbortSignal): Promise<Ending> {
    const job = this.draft.checked();
    await client.ask("validate", job, { signal });
    this.panel.mark();
    this.paths.show(job);
    const result = await client.ask("price", job, {
      signal,
      onUpdate: (progress) => {
        const { fraction, remainingSeconds: left } = progress;
        this.runner.advance(fraction, left !== null && left > 1 ? `about ${duration(left)} left` : "");
        this.show(progress);
        this.nextDrawing ??= setTimeout(() => this.draw(), DRAW_MILLISECONDS);
      },
    });
    this.show(result);
    this.draw();
    for (const picture of [this.terms, this.curves]) picture.show({ job, result });
    const { converged, epsilon, warnings } = result;
    const text = `${converged ? "Converged" : "Not converged"} to ε = ${significant(epsilon, 2)}`;
    const hasWarnings = warnings.length > 0;
    return { text: hasWarnings ? `${text}, with warnings` : text, isDoubtful: hasWarnings || !converged };
  }

  private show(result?: Result): void {
    this.result = result;
    this.estimate.show(result);
    this.warnings.show(result?.warnings ?? []);
    for (const each of this.exports) each.disabled = !result;
    if (!result) return;
    this.trace.add(result);
    markFirstEstimate();
  }

  private draw(): void {
    clearTimeout(this.nextDrawing);
    this.nextDrawing = undefined;
    this.convergence.show(this.result && this.trace.drawing(exactValueOf(this.draft.json)));
    this.details.show(this.result);
  }

  private async save(format: "json" | "csv"): Promise<void> {
    const { result } = this;
    if (!result) return;
    const text =
      format === "csv" ? await client.ask("csv", result) : jsonFile({ job: this.draft.json, result });
    download("result", format, text);
  }
}

export const pricerPage = (): Page => new Workbench("pricer", "Pricer", PRICER_PRESETS);
export const equationPage = (): Page => new Workbench("equation", "Your own equation", EQUATION_PRESETS);

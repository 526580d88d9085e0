import type { Result } from "../../index.ts";
import { Figure } from "../plots/figure.ts";
import { byLevel } from "../plots/lines.ts";
import { card, h, refill, table } from "../ui/dom.ts";
import { count, gainColumn, rate, significant, withError } from "../ui/format.ts";

function greeksOf({ greeks }: Result): HTMLElement {
  if (!greeks)
    return h("p", { class: "muted" }, "Tick a Greek in the form, and it is estimated on the same paths.");
  const rows = Object.entries(greeks).map(([name, { value, standardError, bias }]) => [
    name,
    withError(value, standardError),
    significant(bias, 2),
  ]);
  return table("Greeks", ["Greek", "Value ± std. error", "Bias"], rows);
}

function levelsOf({ levels, method }: Result): HTMLElement {
  const gain = gainColumn(levels);
  const rows = levels.map((each) => [
    String(each.level),
    count(method.baseSteps * 2 ** each.level),
    count(each.samples),
    ...[each.mean, each.variance, each.kurtosis, each.cost].map((value) => significant(value)),
    ...gain.cell(each),
  ]);
  const headings = ["Level", "Steps", "Samples", "Mean", "Variance", "Kurtosis", "Cost", ...gain.heading];
  return table("Levels", headings, rows);
}

/** An emptied table keeps its height, so that the page does not jump. */
function showTable(holder: HTMLElement, content?: HTMLElement): void {
  holder.style.minHeight = content ? "" : `${holder.offsetHeight}px`;
  refill(holder, content);
}

/** The Greeks, and the levels as plots and as a table. */
export function detailsView() {
  const greeks = h("div", { id: "greeks" });
  const levels = h("div", { id: "levels" });
  const rates = h("span", { id: "rates", class: "muted" });
  const samples = new Figure("samples-per-level", "Samples per level");
  const variance = new Figure("variance-per-level", "Variance per level");
  const greeksCard = card("Greeks", [], greeks);
  const plots = [samples.element, variance.element];
  return {
    greeks: greeksCard,
    plots,
    levels: card("Levels", [rates], levels),
    show(result?: Result): void {
      if (result) {
        // One level would be one dot, and the table says as much.
        const hasLevels = result.levels.length > 1;
        for (const element of plots) element.hidden = !hasLevels;
        greeksCard.classList.toggle("third", hasLevels);
      }
      samples.show(result && byLevel(result.levels, "samples"));
      variance.show(result && byLevel(result.levels, "variance"));
      showTable(greeks, result && greeksOf(result));
      showTable(levels, result && levelsOf(result));
      const { alpha, beta, gamma } = result?.rates ?? { alpha: null, beta: null, gamma: null };
      rates.textContent = `α ${rate(alpha)} · β ${rate(beta)} · γ ${rate(gamma)}`;
    },
  };
}

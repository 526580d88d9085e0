import { describeChoices } from "../../book/describe.ts";
import { type Reading, type ReadOptions, UNUSED } from "../../book/types.ts";
import { fill, h, refill } from "../ui/dom.ts";

/** Shows how a book's columns were read, and lets the user choose otherwise. */
export class ColumnPanel {
  private chosen = new Map<string, string>();
  private readonly list = h("div", { class: "column-list" });
  private readonly summary = h("span", { class: "muted" });
  private readonly choices = h("p", { class: "hint" });
  private readonly date = h("input", { type: "date", onchange: () => this.onChange() });
  private readonly sheet = h("select", { onchange: () => this.turnToSheet() });
  private readonly sheetField = h("label", { hidden: true }, "Sheet", this.sheet);
  readonly element = h(
    "details",
    { id: "columns", class: "card", open: true, hidden: true },
    h("summary", {}, h("strong", {}, "Columns"), " ", this.summary),
    this.list,
    this.choices,
    h("div", { class: "column-list" }, h("label", {}, "Valuation date", this.date), this.sheetField),
  );

  constructor(private readonly onChange: () => void) {}

  get options(): ReadOptions {
    return {
      columns: Object.fromEntries(this.chosen),
      valuationDate: this.date.value || undefined,
      sheet: this.sheet.value || undefined,
    };
  }

  /** For another file, to which no choice carries over. */
  reset(): void {
    this.chosen.clear();
    this.date.value = "";
    fill(this.sheet);
    this.element.hidden = true;
  }

  /** `keys` are those that a column may be read as. */
  show(reading: Reading, keys: string[]): void {
    const { columns, sheets = [] } = reading;
    const unused = columns.filter(({ key }) => !key).length;
    this.summary.textContent = `${columns.length - unused} read, ${unused} not used`;
    this.choices.textContent = describeChoices(reading).join(" ");
    refill(this.list, ...columns.map((column) => this.fieldOf(column, keys)));
    // The first reading has looked at every sheet, and later ones at the chosen sheet alone.
    if (this.sheet.length === 0 && sheets.length > 1) {
      fill(this.sheet, ...sheets.map((name) => h("option", { value: name }, name)));
    }
    this.sheetField.hidden = this.sheet.length === 0;
    this.element.hidden = columns.length === 0;
  }

  private fieldOf({ header, key = UNUSED }: Reading["columns"][number], keys: string[]): HTMLElement {
    const options = [...new Set([UNUSED, key, ...keys])].map((each) =>
      h("option", { value: each, selected: each === key }, each === UNUSED ? "Not used" : each),
    );
    const select = h("select", { "aria-label": header, class: key === UNUSED && "muted" }, ...options);
    select.addEventListener("change", () => {
      // A key has one column, so the latest choice takes it from an earlier one.
      for (const [other, taken] of this.chosen) {
        if (taken !== UNUSED && taken.split(" (")[0] === select.value.split(" (")[0])
          this.chosen.delete(other);
      }
      this.chosen.set(header, select.value);
      this.onChange();
    });
    return h("label", {}, header, select);
  }

  private turnToSheet(): void {
    this.chosen.clear();
    this.onChange();
  }
}

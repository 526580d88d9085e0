import { button, h, refill, table } from "../ui/dom.ts";
import { count } from "../ui/format.ts";
import type { Trade, TradeOutcome } from "../worker/protocol.ts";
import { columnsOf, needsAttention, pricedOf, sortedBy } from "./table-columns.ts";

const ROWS_A_PAGE = 50;

/** A book's trades, a page at a time, so that a large book stays quick. */
export class TradeTable {
  trades: Trade[] = [];
  outcomes: (TradeOutcome | undefined)[] = [];
  private page = 0;
  private ownHeaders: string[] = [];
  private readonly greeks = new Set<string>();
  /** Absent for the order of the file. */
  private order?: { column: string; sign: 1 | -1 };
  private readonly rows = h("div", { id: "trades" });
  private readonly range = h("span", { class: "muted" });
  private readonly filter = h("input", { type: "checkbox", onchange: () => this.turnTo(0) });
  private readonly previous = button("Previous", () => this.turnTo(this.page - 1));
  private readonly next = button("Next", () => this.turnTo(this.page + 1));
  readonly element = h(
    "section",
    { class: "card", "aria-label": "Trades", hidden: true },
    this.rows,
    h(
      "div",
      { class: "tools pager" },
      h("label", { class: "check" }, this.filter, "Only errors and warnings"),
      this.range,
      this.previous,
      this.next,
    ),
  );

  /** `open` is given the index of a trade whose name was clicked. */
  constructor(private readonly open: (index: number) => void) {}

  reset(trades: Trade[], ownHeaders: string[] = []): void {
    this.ownHeaders = ownHeaders;
    this.greeks.clear();
    this.trades = trades;
    this.outcomes = [];
    this.element.hidden = trades.length === 0;
    this.turnTo(0);
  }

  add(outcomes: [number, TradeOutcome][]): void {
    for (const [index, outcome] of outcomes) {
      this.outcomes[index] = outcome;
      for (const name of Object.keys(pricedOf(outcome)?.greeks ?? {})) this.greeks.add(name);
    }
    if (outcomes.length > 0) this.turnTo(this.page);
  }

  /** Upwards, then downwards, then as in the file. */
  private sortBy(column: string): void {
    if (this.order?.column !== column) this.order = { column, sign: 1 };
    else this.order = this.order.sign > 0 ? { column, sign: -1 } : undefined;
    this.turnTo(0);
  }

  private turnTo(page: number): void {
    this.page = page;
    const { trades, outcomes, order } = this;
    const hasPositions = trades.some(({ quantity }) => quantity !== undefined);
    const columns = columnsOf(hasPositions, [...this.greeks], this.ownHeaders);
    let listed = [...trades.keys()].filter(
      (index) => !this.filter.checked || needsAttention(outcomes[index]),
    );
    const sorted = order && columns.get(order.column);
    if (sorted)
      listed = sortedBy(listed, (index) => sorted.sortKey(trades[index], outcomes[index]), order.sign);

    const start = page * ROWS_A_PAGE;
    const shown = listed.slice(start, start + ROWS_A_PAGE);
    const rows = shown.map((index) => {
      const [name, ...cells] = [...columns.values()].map(({ cell }) => cell(trades[index], outcomes[index]));
      const opener = () =>
        h("button", { type: "button", title: "Open in the pricer", onclick: () => this.open(index) }, name);
      return [trades[index].hasJob ? opener() : name, ...cells];
    });
    const headings = [...columns].map(([id, { heading }]) =>
      button(heading || "No header", () => this.sortBy(id)),
    );
    refill(this.rows, table("Priced trades", headings, rows));
    if (sorted) {
      const heading = headings[[...columns.values()].indexOf(sorted)].parentElement;
      heading?.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
    }
    this.range.textContent =
      shown.length > 0
        ? `${count(start + 1)}–${count(start + shown.length)} of ${count(listed.length)}`
        : "None";
    this.previous.hidden = this.next.hidden = listed.length <= ROWS_A_PAGE;
    this.previous.disabled = page === 0;
    this.next.disabled = start + ROWS_A_PAGE >= listed.length;
  }
}

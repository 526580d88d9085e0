import { writeLink } from "../link.ts";
import type { Page } from "../page.ts";
import { button, h } from "../ui/dom.ts";
import { count, duration } from "../ui/format.ts";
import { type Ending, Runner } from "../ui/runner.ts";
import { download } from "../ui/share.ts";
import { warningList } from "../ui/warnings.ts";
import { client } from "../worker/client.ts";
import { TaskFailure } from "../worker/protocol.ts";
import { ColumnPanel } from "./columns.ts";
import { needsAttention } from "./table-columns.ts";
import { totalsCard } from "./totals.ts";
import { TradeTable } from "./trades.ts";

const EXAMPLE = "example-book.csv";
const LARGEST_MEGABYTES = 200;
const FORMAT =
  "One trade a row, under headers such as Call/Put, Spot, Strike, Vol, Rate, Expiry and Quantity, or any key of a job. " +
  "Your own columns come back with the results.";

interface Source {
  name: string;
  read(): Promise<ArrayBuffer>;
}

const example: Source = {
  name: EXAMPLE,
  async read() {
    const response = await fetch(EXAMPLE);
    if (!response.ok) throw new Error(`status ${response.status}`);
    return response.arrayBuffer();
  },
};

function sourceOf(file: File): Source {
  const isTooLarge = file.size > LARGEST_MEGABYTES * 2 ** 20;
  const refusal = new Error(`it is larger than ${LARGEST_MEGABYTES} MB, so split it`);
  return { name: file.name, read: () => (isTooLarge ? Promise.reject(refusal) : file.arrayBuffer()) };
}

export function bookPage(): Page {
  let source: Source | undefined;
  const trades = new TradeTable(async (index) => {
    location.assign(writeLink("pricer", { job: await client.ask("bookJob", index) }));
  });
  const columns = new ColumnPanel(() => runner.start());
  const totals = totalsCard();
  const warnings = warningList();
  const fileName = h("h2", { id: "file-name" });
  const exports = (["csv", "json"] as const).map((format) =>
    button(`Save ${format.toUpperCase()}`, async () => {
      const name = `${source?.name.replace(/\.\w+$/, "")}-priced`;
      download(name, format, await client.ask("bookResults", format));
    }),
  );
  const runner = new Runner({
    work: price,
    clear() {
      trades.reset([]);
      totals.show();
      warnings.show([]);
      for (const each of exports) each.disabled = true;
    },
  });

  async function price(signal: AbortSignal): Promise<Ending> {
    const started = performance.now();
    const bytes = await (source as Source).read().catch(({ message }) => {
      throw new TaskFailure({ message: `The file could not be read: ${message}.` });
    });
    let priced = 0;
    const file = { bytes: new Uint8Array(bytes), options: columns.options };
    const sums = await client.ask("book", file, {
      signal,
      onUpdate(update) {
        if (update.type === "columns") {
          columns.show(update.reading, update.keys);
        } else if (update.type === "read") {
          trades.reset(update.trades, update.ownHeaders);
          warnings.show(update.warnings);
          for (const each of exports) each.disabled = false;
        } else {
          trades.add(update.outcomes);
          priced += update.outcomes.length;
          runner.advance(update.fraction, `${count(priced)} of ${count(trades.trades.length)}`);
        }
      },
    });
    totals.show(sums, trades.trades.length);
    const failed = trades.outcomes.filter((outcome) => outcome && "error" in outcome).length;
    const doubted = trades.outcomes.filter(needsAttention).length - failed;
    const parts = [
      `Priced ${count(priced - failed)} of ${count(priced)} in ${duration((performance.now() - started) / 1000)}`,
      failed > 0 && `${count(failed)} failed`,
      doubted > 0 && `${count(doubted)} with warnings`,
    ];
    return { text: parts.filter(Boolean).join(", "), isDoubtful: failed + doubted > 0 };
  }

  function open(chosen?: Source): void {
    if (!chosen) return;
    source = chosen;
    columns.reset();
    fileName.textContent = chosen.name;
    headline.hidden = false;
    runner.start();
  }

  const picker = h("input", {
    id: "book-file",
    type: "file",
    accept: ".csv,.xlsx,.xlsm,.tsv,.txt,text/csv",
    hidden: true,
  });
  picker.addEventListener("change", () => {
    open(picker.files?.[0] && sourceOf(picker.files[0]));
    // So that the same file, edited, can be chosen again.
    picker.value = "";
  });
  const zone = h(
    "section",
    { id: "drop-zone", class: "drop-zone", "aria-label": "Choose a book" },
    h("p", {}, h("strong", {}, "Drop a CSV file or a workbook here")),
    h(
      "div",
      { class: "tools" },
      button("Choose a file", () => picker.click(), { class: "primary" }),
      button("Price the example", () => open(example)),
    ),
    picker,
    h(
      "p",
      { class: "hint" },
      FORMAT,
      " ",
      h("a", { href: EXAMPLE, download: true }, "Download the example"),
      ".",
    ),
  );
  const headline = runner.headline(fileName, ...exports);
  headline.hidden = true;

  // A file dropped beside the zone counts too: the browser would otherwise leave the app to show it.
  function onDrag(event: DragEvent): void {
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    const file = event.type === "drop" ? event.dataTransfer?.files[0] : undefined;
    open(file && sourceOf(file));
  }
  const dragEvents = ["dragover", "dragleave", "drop"] as const;

  const intro = h(
    "p",
    { class: "muted" },
    "Price a whole file of trades at once. The file stays on this device.",
  );
  return {
    element: h(
      "div",
      { class: "sheet" },
      h("div", {}, h("h1", {}, "Book"), intro),
      zone,
      headline,
      runner.problem,
      warnings.element,
      columns.element,
      totals.element,
      trades.element,
    ),
    enter() {
      for (const type of dragEvents) addEventListener(type, onDrag);
    },
    leave() {
      for (const type of dragEvents) removeEventListener(type, onDrag);
    },
    onBackendChange: () => runner.isRunning && runner.start(),
  };
}

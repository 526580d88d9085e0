import * as Plot from "@observablehq/plot";
import { button, card, fill, h } from "../ui/dom.ts";
import { download } from "../ui/share.ts";
import { type Key, legendEntry } from "./legend.ts";
import { standaloneSvg } from "./standalone.ts";

export const COLOURS = {
  first: "var(--series-1)",
  second: "var(--series-2)",
  third: "var(--series-3)",
  guide: "var(--muted)",
  limit: "var(--bad)",
};

export interface Drawing {
  options: Plot.PlotOptions;
  keys?: Key[];
}

/** A titled plot that fits its box and can be saved as SVG. */
export class Figure {
  readonly element: HTMLElement;
  private readonly canvas = h("div", { class: "canvas" });
  private readonly legend = h("div", { class: "legend" });
  private readonly save: HTMLButtonElement;
  private drawing?: Drawing | string;

  constructor(
    name: string,
    private readonly title: string,
    ...below: HTMLElement[]
  ) {
    const save = () => {
      const svg = this.canvas.querySelector("svg");
      if (svg && typeof this.drawing === "object")
        download(name, "svg", standaloneSvg(svg, title, this.drawing.keys ?? []));
    };
    this.save = button("SVG", save, {
      class: "quiet",
      "aria-label": `Save “${title}” as SVG`,
      disabled: true,
    });
    this.element = card(title, [this.save], this.canvas, this.legend, ...below);
    this.element.id = name;
    this.element.classList.add("figure");
    new ResizeObserver(() => this.render()).observe(this.canvas);
  }

  /** A drawing, or a sentence on why there is none. With neither, the old drawing fades out. */
  show(drawing?: Drawing | string): void {
    this.drawing = drawing;
    this.save.disabled = typeof drawing !== "object";
    this.element.classList.toggle("cleared", drawing === undefined);
    this.render();
  }

  private render(): void {
    const { drawing, canvas } = this;
    if (drawing === undefined || canvas.clientWidth === 0) return;
    if (typeof drawing === "string") {
      fill(this.legend);
      fill(canvas, h("p", { class: "muted" }, drawing));
      return;
    }
    const svg = Plot.plot({
      width: canvas.clientWidth,
      height: canvas.clientHeight,
      marginTop: 12,
      marginRight: 14,
      marginBottom: 38,
      marginLeft: 50,
      style: { fontSize: "11.5px", fontFamily: "inherit" },
      ariaLabel: this.title,
      ...drawing.options,
      x: {
        labelAnchor: "center",
        labelOffset: 34,
        labelArrow: false,
        tickSize: 0,
        tickPadding: 7,
        ...drawing.options.x,
      },
      y: { label: null, grid: true, tickSize: 0, tickPadding: 7, ...drawing.options.y },
    });
    // Plot labels its groups without giving them a role. The plot is one image, and tables hold its numbers.
    svg.role = "img";
    for (const part of svg.querySelectorAll("g[aria-label]")) part.removeAttribute("aria-label");
    fill(canvas, svg);
    fill(this.legend, ...(drawing.keys ?? []).map(legendEntry));
  }
}

import type { Warning } from "../../index.ts";
import { fill, h } from "./dom.ts";

export function warningList() {
  const element = h("ul", { id: "warnings", class: "warnings", "aria-label": "Warnings", hidden: true });
  return {
    element,
    show(warnings: Pick<Warning, "message">[]): void {
      const messages = new Set(warnings.map(({ message }) => message));
      fill(element, ...[...messages].map((message) => h("li", { class: "notice" }, message)));
      element.hidden = messages.size === 0;
    },
  };
}

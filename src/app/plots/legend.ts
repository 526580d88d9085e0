import { h } from "../ui/dom.ts";

export const DASHED = "5 4";
export const DOTTED = "1 4";

/** The style of a level that is drawn for reference, such as a barrier or a strike. */
export const dashed = (stroke: string) => ({ stroke, strokeWidth: 1.5, strokeDasharray: DASHED });

/** An entry of a legend. */
export interface Key {
  label: string;
  colour: string;
  dashes?: string;
}

export function legendEntry({ label, colour, dashes }: Key): HTMLElement {
  const style = dashes === DOTTED ? "dotted" : dashes ? "dashed" : "solid";
  return h("span", {}, h("i", { style: `border-top: 2px ${style} ${colour}` }), label);
}

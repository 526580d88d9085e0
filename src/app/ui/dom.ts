export type Child = Node | string | false | null | undefined;
type Attributes = Record<string, string | number | boolean | undefined | (() => unknown)>;

/** An element. Strings become text and never markup, whoever wrote them. A function is an `on…` listener. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), () => value());
    else if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export function byId<Kind extends HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

let lastId = 0;

export function uniqueId(): string {
  return `element-${++lastId}`;
}

/** Shows a message, or hides its element when there is none. Repeats are not announced again. */
export function say(element: HTMLElement, message = ""): void {
  if (element.textContent !== message) element.textContent = message;
  element.hidden = !message;
}

export function button(
  label: string,
  onclick: () => unknown,
  attributes: Attributes = {},
): HTMLButtonElement {
  return h("button", { type: "button", onclick, ...attributes }, label);
}

export function card(title: string, tools: Child[], ...content: Child[]): HTMLElement {
  const heading = h(
    "div",
    { class: "card-heading" },
    h("h2", {}, title),
    h("div", { class: "tools" }, ...tools),
  );
  return h("section", { class: "card" }, heading, ...content);
}

/** The first cell of each row is its heading. A wide table scrolls, by keyboard too. */
export function table(name: string, headings: Child[], rows: Child[][]): HTMLElement {
  const rowOf = ([first, ...cells]: Child[]) =>
    h("tr", {}, h("th", { scope: "row" }, first), ...cells.map((cell) => h("td", {}, cell)));
  return h(
    "div",
    { class: "table", role: "group", "aria-label": name, tabindex: 0 },
    h(
      "table",
      {},
      h("thead", {}, h("tr", {}, ...headings.map((heading) => h("th", { scope: "col" }, heading)))),
      h("tbody", {}, ...rows.map(rowOf)),
    ),
  );
}

/** As `fill`, and gives the focus back to whatever now has the focused element's place. */
export function refill(container: HTMLElement, ...children: Child[]): void {
  const focusable = () => [
    ...container.querySelectorAll<HTMLElement>("input, select, button, summary, [tabindex]"),
  ];
  const place = focusable().indexOf(document.activeElement as HTMLElement);
  fill(container, ...children);
  if (place >= 0) (focusable()[place] ?? focusable().at(-1))?.focus({ preventScroll: true });
}

import { type Json, prettyJson } from "../json.ts";
import { type LinkContent, writeLink } from "../link.ts";
import { button, h } from "./dom.ts";

const MEDIA_TYPES = { json: "application/json", csv: "text/csv", svg: "image/svg+xml" };

export function download(name: string, extension: keyof typeof MEDIA_TYPES, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: MEDIA_TYPES[extension] }));
  h("a", { href, download: `${name}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function showText(title: string, text: string, ...actions: HTMLElement[]): void {
  const area = h(
    "textarea",
    { readonly: true, "aria-label": title, rows: Math.min(text.split("\n").length + 1, 26) },
    text,
  );
  const dialog: HTMLDialogElement = h(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    h("h2", {}, title),
    area,
    h(
      "div",
      { class: "tools" },
      ...actions,
      button("Close", () => dialog.close()),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  if (actions.length === 0) area.select();
}

/** Where the browser refuses the clipboard, the text is shown instead, ready to copy. */
export function copyButton(label: string, text: () => string): HTMLButtonElement {
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(text());
    } catch {
      return showText("Copy this text", text());
    }
    element.style.minWidth = `${element.offsetWidth}px`;
    element.textContent = "Copied";
    setTimeout(() => element.replaceChildren(label), 1500);
  };
  const element = button(label, copy, { "aria-live": "polite" });
  return element;
}

export function linkButton(page: string, content: () => LinkContent): HTMLButtonElement {
  return copyButton("Copy link", () => new URL(writeLink(page, content()), location.href).href);
}

export function snippetButton(job: () => Json): HTMLButtonElement {
  return button("Code", () => {
    const snippet = `import { price } from "mlmc-webgpu";

const result = await price(${prettyJson(job())});

console.log(result.value, "±", result.rmse);
`;
    showText(
      "This job with the library",
      snippet,
      copyButton("Copy", () => snippet),
    );
  });
}

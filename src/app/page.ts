import type { LinkContent } from "./link.ts";

/** Made on the first visit and kept, so that nothing typed is lost by looking at another page. */
export interface Page {
  element: HTMLElement;
  enter?(content?: LinkContent): void;
  leave?(): void;
  onBackendChange?(): void;
}

import { MlmcError } from "../../base/errors.ts";

/** `hang`: the device had been busy for long, so a watchdog reset it. `destroyed`: a program ended it. */
export type LossKind = "hang" | "crash" | "destroyed";

/** Windows stops the machine after six resets in a minute, and Chrome bars a page after two crashes in two minutes. */
const WEIGHTS: Record<LossKind, number> = { hang: 2, crash: 1, destroyed: 1 };
const TOO_MUCH = 4;
const MINUTES_REMEMBERED = 5;

/** The recent losses of a back end's devices, which say when to stop asking for another. */
export class Losses {
  private recent: { kind: LossKind; at: number }[] = [];

  add(kind: LossKind): void {
    this.recent.push({ kind, at: performance.now() });
  }

  /** Destroying a device does the machine no harm, so that counts only while no work gets done. */
  noteProgress(): void {
    this.recent = this.recent.filter(({ kind }) => kind !== "destroyed");
  }

  throwIfTooMany(): void {
    this.recent = this.recent.filter(({ at }) => performance.now() - at < 60_000 * MINUTES_REMEMBERED);
    if (this.recent.reduce((sum, { kind }) => sum + WEIGHTS[kind], 0) < TOO_MUCH) return;
    const remedy = this.recent.some(({ kind }) => kind === "hang")
      ? "A path may be too long for it: use fewer levels (method.maxLevel) or steps, or the CPU back end."
      : "Update its driver, or use the CPU back end.";
    const problem = `The GPU device was lost ${this.recent.length} times, so it is left alone for ${MINUTES_REMEMBERED} minutes.`;
    throw new MlmcError("device-lost", `${problem} ${remedy}`);
  }
}

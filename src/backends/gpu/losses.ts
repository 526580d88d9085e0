import { MlmcError } from "../../base/errors.ts";
import { MINUTES_A_LOSS_COUNTS } from "../backend.ts";

/** `hang`: the device had been busy for long, so a watchdog reset it. `destroyed`: a program ended it. */
export type LossKind = "hang" | "crash" | "destroyed";

/**
 * A hang counts twice. Windows stops the machine after six resets in a minute, and Chrome bars a page after two
 * crashes in two minutes.
 */
const MOST_LOSSES = 4;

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
    this.recent = this.recent.filter(({ at }) => performance.now() - at < 60_000 * MINUTES_A_LOSS_COUNTS);
    const hangs = this.recent.filter(({ kind }) => kind === "hang").length;
    if (this.recent.length + hangs < MOST_LOSSES) return;
    const remedy =
      hangs > 0
        ? "A path may be too long for it: use fewer levels (method.maxLevel) or steps, or the CPU back end."
        : "Update its driver, or use the CPU back end.";
    const problem = `The GPU device was lost ${this.recent.length} times, so it is left alone for ${MINUTES_A_LOSS_COUNTS} minutes.`;
    throw new MlmcError("device-lost", `${problem} ${remedy}`);
  }
}

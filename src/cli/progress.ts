import { duration } from "../base/number-format.ts";
import { notify, showStatus } from "./streams.ts";

const BAR_WIDTH = 20;
const REDRAW_MS = 200;
/** The first seconds include compiling, and tell little of the speed. */
const SETTLING_SECONDS = 2;
const LONG_RUN_SECONDS = 60;

export interface ProgressState {
  /** From 0 to 1. */
  fraction: number;
  /** Default: by the pace so far. */
  remainingSeconds?: number | null;
  detail?: string;
}

/** Until `work` ends, draws a bar on a terminal, and announces a long run wherever standard error goes. */
export async function withProgress<T>(
  work: Promise<T>,
  state: () => ProgressState,
  advice: string,
): Promise<T> {
  const started = performance.now();
  let worthAnnouncing = LONG_RUN_SECONDS;
  const timer = setInterval(() => {
    const elapsed = (performance.now() - started) / 1000;
    const {
      fraction,
      detail,
      remainingSeconds = fraction > 0 ? (elapsed * (1 - fraction)) / fraction : null,
    } = state();
    if (remainingSeconds && remainingSeconds > worthAnnouncing && elapsed > SETTLING_SECONDS) {
      notify(`note: this run will take about ${duration(remainingSeconds)}. ${advice}`);
      worthAnnouncing = 4 * remainingSeconds;
    }
    const bar = "█".repeat(Math.floor(BAR_WIDTH * fraction)).padEnd(BAR_WIDTH, "░");
    const left = remainingSeconds && `${duration(Math.ceil(remainingSeconds))} left`;
    showStatus([bar, `${Math.floor(100 * fraction)} %`, detail, left].filter(Boolean).join("  "));
  }, REDRAW_MS).unref();
  try {
    return await work;
  } finally {
    clearInterval(timer);
    showStatus("");
  }
}

import { pausing } from "../../base/next-turn.ts";
import type { Runner } from "../runner.ts";

export interface Interruption {
  signal?: AbortSignal;
  /** A time on the runner's clock. */
  deadline: number;
  /** Called whenever long work pauses. */
  onPause?(): void;
}

/** To be awaited often in long work on this thread. It throws on an abort, and gives false once time is up. */
export type Proceed = () => Promise<boolean>;

/** The app trains a policy for its pictures, with no back end. */
export type Trainer = Pick<Runner, "cache" | "clock"> & Partial<Runner>;

export function proceeding(
  { clock, scheduler }: Trainer,
  { signal, deadline, onPause }: Interruption,
): Proceed {
  const pause = pausing(signal, onPause);
  return async () => {
    signal?.throwIfAborted();
    scheduler?.throwIfClosed();
    await pause();
    return clock.now() < deadline;
  };
}

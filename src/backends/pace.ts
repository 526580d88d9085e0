import type { Grain } from "./backend.ts";

/** A trip waits for the batch before it, so dispatches last half of this: safe from watchdogs, and a live display. */
const TRIP_MILLISECONDS = { usual: 90, longest: 500 };
const LATENCIES_KEPT = 5;

/** Learns how much work a batch should hold. It changes when tasks run, and never what they are. */
export class Pace {
  budget: number;
  private readonly least: number;
  private readonly latencies: number[] = [];

  constructor({ most, fewestTasks }: Grain) {
    this.least = most * fewestTasks;
    this.budget = 2 * this.least;
  }

  learn(work: number, milliseconds: number): void {
    // Small batches show the latency. Firefox answers on a 100 ms tick, so one quick trip proves nothing.
    if (work <= this.least / 4 || this.budget <= this.least) {
      if (this.latencies.push(milliseconds) > LATENCIES_KEPT) this.latencies.shift();
    }
    if (work < this.budget / 2) return;
    const latency = this.latencies.toSorted((a, b) => a - b)[Math.floor(this.latencies.length / 2)] ?? 0;
    const target = Math.min(Math.max(TRIP_MILLISECONDS.usual, 3 * latency), TRIP_MILLISECONDS.longest);
    const change = Math.min(Math.max(target / Math.max(milliseconds, 0.1), 0.5), 4);
    this.budget = Math.max(Math.min(work, this.budget) * change, this.least);
  }
}

import { fieldOf, isSame, type Json, type Path, valueAt, withValue } from "../json.ts";
import { type Problem, TaskFailure } from "../worker/protocol.ts";

/**
 * `value`: a control changed what it shows anyway. `shape`: the form must be built again. `switch`: so too, for a
 * preset or another type, which Back takes back. `text`: typed as JSON.
 */
export type Change = "value" | "shape" | "switch" | "text";

type Listener = (change: Change, before: Json) => void;

const MOST_STEPS = 200;

/** A job while it is edited. It holds whatever was typed, right or wrong, and the engine judges it. */
export class Draft {
  isEdited = false;
  /** Set while something is typed that cannot go into the job at all, such as JSON that does not parse. */
  private problem?: Problem;
  private readonly listeners: Listener[] = [];
  private readonly past: Json[] = [];
  private readonly future: Json[] = [];
  /** What the latest step changed. Further typing in the same place joins that step. */
  private place?: string;

  constructor(public json: Json) {}

  /** The job, unless it is no longer what the page shows. */
  checked(): Json {
    if (this.problem) throw new TaskFailure(this.problem);
    return this.json;
  }

  get(path: Path): unknown {
    return valueAt(this.json, path);
  }

  set(path: Path, value: unknown, change: Change = "value"): void {
    const place = change === "value" ? fieldOf(path) : undefined;
    this.replace(withValue(this.json, path, value) as Json, change, place);
  }

  replace(json: Json, change: Change = "shape", place = change === "text" ? "text" : undefined): void {
    // Drops the keys that are undefined, so that what runs is just what a link would hold.
    const next = JSON.parse(JSON.stringify(json));
    if (!isSame(next, this.json)) {
      if (place === undefined || place !== this.place) this.past.push(this.json);
      if (this.past.length > MOST_STEPS) this.past.shift();
      this.future.length = 0;
      this.place = place;
    }
    this.show(next, change);
  }

  get canUndo(): boolean {
    return this.past.length > 0;
  }

  get canRedo(): boolean {
    return this.future.length > 0;
  }

  undo(): void {
    this.step(this.past, this.future);
  }

  redo(): void {
    this.step(this.future, this.past);
  }

  refuse(problem: Problem, change: Change): void {
    this.problem = problem;
    this.announce(change, this.json);
  }

  watch(listener: Listener): void {
    this.listeners.push(listener);
  }

  private step(from: Json[], to: Json[]): void {
    const json = from.pop();
    if (!json) return;
    to.push(this.json);
    this.place = undefined;
    this.show(json, "shape");
  }

  private show(json: Json, change: Change): void {
    const before = this.json;
    this.json = json;
    this.isEdited = true;
    this.problem = undefined;
    this.announce(change, before);
  }

  private announce(change: Change, before: Json): void {
    for (const listener of this.listeners) listener(change, before);
  }
}

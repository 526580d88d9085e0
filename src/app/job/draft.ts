import { type Json, type Path, valueAt, withValue } from "../json.ts";
import { type Problem, TaskFailure } from "../worker/protocol.ts";

/** `value`: a control changed what it shows anyway. `shape`: the form must be built again. `text`: typed as JSON. */
export type Change = "value" | "shape" | "text";

/** A job while it is edited. It holds whatever was typed, right or wrong, and the engine judges it. */
export class Draft {
  isEdited = false;
  /** Set while something is typed that cannot go into the job at all, such as JSON that does not parse. */
  private problem?: Problem;
  private readonly listeners: ((change: Change) => void)[] = [];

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
    this.replace(withValue(this.json, path, value) as Json, change);
  }

  replace(json: Json, change: Change = "shape"): void {
    // Drops the keys that are undefined, so that what runs is just what a link would hold.
    this.json = JSON.parse(JSON.stringify(json));
    this.isEdited = true;
    this.problem = undefined;
    this.announce(change);
  }

  refuse(problem: Problem, change: Change): void {
    this.problem = problem;
    this.announce(change);
  }

  watch(listener: (change: Change) => void): void {
    this.listeners.push(listener);
  }

  private announce(change: Change): void {
    for (const listener of this.listeners) listener(change);
  }
}

import { problemOf } from "../worker/client.ts";
import type { Problem } from "../worker/protocol.ts";
import { button, h, say } from "./dom.ts";

type State = "idle" | "running" | "done" | "doubtful" | "stopped" | "failed";

/** How a run ended. It is doubtful if its numbers fall short of what was asked. */
export interface Ending {
  text: string;
  isDoubtful?: boolean;
}

interface Options {
  runLabel?: string;
  /** Wipes what the last run showed. */
  clear(): void;
  work(signal: AbortSignal): Promise<Ending>;
  onProblem?(problem: Problem): void;
}

/** A burst of changes, as from a slider, starts at most one run in this time. */
const GATHER_MILLISECONDS = 30;

const runners = new Set<Runner>();

/** A page's one run at a time, with its Run and Stop buttons, progress bar and status. */
export class Runner {
  private readonly runButton: HTMLButtonElement;
  private readonly stopButton = button("Stop", () => this.stop(), { id: "stop" });
  private readonly status = h("p", { id: "status", class: "status", role: "status" });
  /** Changes too often to be announced, so it stands apart from the status. */
  private readonly remaining = h("span", { class: "muted" });
  private readonly bar = h("progress", { "aria-label": "Progress", max: 1, value: 0 });
  readonly problem = h("p", { id: "problem", class: "notice bad", role: "alert", hidden: true });
  private state: State = "idle";
  private isDue = true;
  private controller?: AbortController;
  private gathering?: ReturnType<typeof setTimeout>;
  private ended: Promise<void> = Promise.resolve();

  constructor(private readonly options: Options) {
    this.runButton = button(options.runLabel ?? "Run", () => this.start(), { id: "run", class: "primary" });
    this.show("idle", "");
    runners.add(this);
  }

  get isRunning(): boolean {
    return this.state === "running";
  }

  /** The bar at the top of a page: its subject, how the run stands, and the buttons. */
  headline(subject: HTMLElement, ...tools: HTMLElement[]): HTMLElement {
    return h(
      "section",
      { class: "card headline", "aria-label": "Run" },
      subject,
      h("div", { class: "state" }, this.status, this.remaining),
      h("div", { class: "tools" }, ...tools, this.runButton, this.stopButton),
      this.bar,
    );
  }

  /** Cancels the run under way and wipes its results at once, so that they never stand beside newer input. */
  start(): void {
    this.isDue = false;
    this.controller?.abort();
    this.options.clear();
    this.show("running", "Running");
    say(this.problem);
    this.advance(0);
    this.gathering ??= setTimeout(() => {
      this.gathering = undefined;
      this.ended = this.run();
    }, GATHER_MILLISECONDS);
  }

  async stop(): Promise<void> {
    if (!this.isRunning) return;
    this.cancel();
    await this.ended;
    if (this.gathering || this.controller || !this.isRunning) return;
    this.show("stopped", "Stopped before the end");
    performance.mark("stopped");
  }

  /** Frees the machine while the page is out of sight. */
  suspend(): void {
    this.isDue = this.isRunning;
    this.stop();
  }

  /** Starts the first run, or again the one that was suspended. */
  resume(): void {
    if (this.isDue) this.start();
  }

  async stopOthers(): Promise<void> {
    await Promise.all([...runners].filter((runner) => runner !== this).map((runner) => runner.stop()));
  }

  /** Ends the run and wipes its results, because the input cannot be run. */
  private refuse(problem: Problem): void {
    this.cancel();
    this.options.clear();
    this.show("failed", "No result");
    say(this.problem, problem.message);
    this.options.onProblem?.(problem);
  }

  advance(fraction: number, remaining = ""): void {
    this.bar.value = Number.isFinite(fraction) ? fraction : 0;
    this.remaining.textContent = remaining;
  }

  private cancel(): void {
    clearTimeout(this.gathering);
    this.controller?.abort();
    this.gathering = this.controller = undefined;
  }

  private async run(): Promise<void> {
    this.controller = new AbortController();
    const { signal } = this.controller;
    try {
      const { text, isDoubtful } = await this.options.work(signal);
      signal.throwIfAborted();
      this.advance(1);
      this.show(isDoubtful ? "doubtful" : "done", text);
    } catch (error) {
      if (!signal.aborted) this.refuse(problemOf(error));
    }
  }

  private show(state: State, text: string): void {
    this.state = state;
    this.status.dataset.state = this.bar.dataset.state = state;
    say(this.status, text);
    this.remaining.textContent = "";
    const [usable, idle] = this.isRunning
      ? [this.stopButton, this.runButton]
      : [this.runButton, this.stopButton];
    usable.disabled = false;
    if (document.activeElement === idle) usable.focus();
    idle.disabled = true;
  }
}

import type { Engine, EngineOptions } from "../../index.ts";
import type { Device, Preference } from "./protocol.ts";

export interface Run {
  preference: Preference;
  signal: AbortSignal;
}

/** Work that can start afresh on any engine. It reports the share that is done. */
type Work<Output> = (
  engine: Engine,
  signal: AbortSignal,
  report: (fraction: number) => void,
) => Promise<Output>;

/** How a software adapter compares with the CPU back end. */
export interface Timing {
  speedup: number;
  /** How long a new job waits for its shaders to compile. */
  compileSeconds: number;
}

interface Dependencies {
  createEngine(options: EngineOptions): Promise<Engine>;
  hasFallbackAdapter(): Promise<boolean>;
  timeBoth(cpu: Engine, gpu: Engine, signal: AbortSignal): Promise<Timing>;
  onChange(device: Device): void;
}

/** A run's speed is not judged before this, as JavaScript is still compiling its kernel. */
const SETTLING_SECONDS = 1.5;
/** A run with less time left cannot win back what it costs to start a software adapter and time it. */
const WORTH_TIMING_SECONDS = 12;
/** Timings are noisy, so a run moves to the adapter only if it should end this many times sooner. */
const CLEAR_GAIN = 1.2;

/**
 * Chooses the engine for each run. A real GPU takes everything. Beside a software adapter a run starts on
 * the CPU, which compiles nothing, and starts again on the adapter if measurement says that it will end sooner.
 */
export class Engines {
  private readonly opened = new Map<Preference, Promise<Engine>>();
  readonly adapter: Promise<Device["adapter"]>;
  private device: Device = {};
  private timing?: Timing;
  private last?: { preference: Preference; engine: Engine };

  constructor(private readonly dependencies: Dependencies) {
    this.adapter = this.findAdapter();
  }

  open(backend: Preference): Promise<Engine> {
    const engine = this.opened.get(backend) ?? this.dependencies.createEngine({ backend });
    this.opened.set(backend, engine);
    engine.catch(() => this.opened.delete(backend));
    return engine;
  }

  run<Output>(run: Run, work: Work<Output>): Promise<Output> {
    return this.choose(run, (engine, signal, report) => {
      this.last = { preference: run.preference, engine };
      return work(engine, signal, report);
    });
  }

  /** For work that follows on from the last run. That run's engine has the kernels, and may have proved the quicker. */
  follow<Output>(run: Run, work: Work<Output>): Promise<Output> {
    const { last } = this;
    return last?.preference === run.preference
      ? this.runOn(last.engine, work, run.signal)
      : this.run(run, work);
  }

  private async choose<Output>({ preference, signal }: Run, work: Work<Output>): Promise<Output> {
    const adapter = preference === "cpu" ? undefined : await this.adapter;
    if (preference === "auto" && adapter === "software") return this.runOnQuicker(work, signal);
    // Only `auto` may leave a failing GPU for the CPU.
    return this.runOn(
      await this.open(preference === "auto" && adapter !== "hardware" ? "cpu" : preference),
      work,
      signal,
    );
  }

  private async findAdapter(): Promise<Device["adapter"]> {
    // Starting a software adapter takes every core for a while, so that waits until it is needed.
    if (await this.dependencies.hasFallbackAdapter()) return this.note({ adapter: "software" }).adapter;
    const { backend, fallbackReason: reason } = await this.open("auto").catch((error) => ({
      backend: undefined,
      fallbackReason: `The GPU could not be started (${error}).`,
    }));
    if (backend?.kind !== "gpu") return this.note({ adapter: "none", reason }).adapter;
    return this.note({ adapter: backend.software ? "software" : "hardware" }).adapter;
  }

  /** The GPU's engine. If `auto` fell back to the CPU, this asks for `gpu` outright, to get the error that says why. */
  private async gpu(): Promise<Engine> {
    const engine = await this.open("auto");
    return engine.backend.kind === "gpu" ? engine : this.open("gpu");
  }

  private note(change: Device): Device {
    this.device = { ...this.device, ...change };
    this.dependencies.onChange(this.device);
    return this.device;
  }

  private runOn<Output>(engine: Engine, work: Work<Output>, signal: AbortSignal, report = (_: number) => {}) {
    signal.throwIfAborted();
    this.note({ inUse: engine.backend });
    return work(engine, signal, report);
  }

  private isWorthMoving(elapsed: number, remaining: number): boolean {
    if (!this.timing) return remaining > Math.max(WORTH_TIMING_SECONDS, 3 * elapsed);
    return (
      CLEAR_GAIN * (this.timing.compileSeconds + (elapsed + remaining) / this.timing.speedup) < remaining
    );
  }

  private async runOnQuicker<Output>(work: Work<Output>, signal: AbortSignal): Promise<Output> {
    const cpu = await this.open("cpu");
    const move = new AbortController();
    const started = performance.now();
    let cpuSeconds = 0;
    try {
      return await this.runOn(cpu, work, AbortSignal.any([signal, move.signal]), (fraction) => {
        const elapsed = (performance.now() - started) / 1000;
        if (elapsed < SETTLING_SECONDS || !(fraction > 0)) return;
        cpuSeconds = elapsed / fraction;
        if (this.isWorthMoving(elapsed, cpuSeconds - elapsed)) move.abort();
      });
    } catch (error) {
      if (signal.aborted || !move.signal.aborted) throw error;
    }
    this.timing ??= await this.time(cpu, signal);
    if (!this.isWorthMoving(0, cpuSeconds)) return this.runOn(cpu, work, signal);
    // If the adapter fails, as on a path too long for it, the CPU back end can still do the job.
    return this.runOn(await this.gpu(), work, signal).catch(() => this.runOn(cpu, work, signal));
  }

  private async time(cpu: Engine, signal: AbortSignal): Promise<Timing> {
    this.note({ isTiming: true });
    try {
      const timing = await this.dependencies.timeBoth(cpu, await this.gpu(), signal);
      this.note({ speedup: timing.speedup });
      return timing;
    } catch {
      signal.throwIfAborted();
      // An adapter that fails is never the quicker one.
      return { speedup: 0, compileSeconds: Infinity };
    } finally {
      this.note({ isTiming: false });
    }
  }
}

import { MlmcError, messageOf } from "../../errors.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import type { Backend, Grain, Task, TaskResult } from "../backend.ts";
import type { BackendInfo, SelfTestCheck } from "../types.ts";
import { selfTest } from "./self-test.ts";
import { Session } from "./session.ts";
import { THREADS } from "./tasks.ts";

/** Gives a new adapter each time, or throws `no-gpu` with the way to get one. */
export type AdapterSource = () => Promise<GPUAdapter>;

const LOSSES_IN_A_ROW = 4;
/** Turns that the sampler's outermost loop may need. */
const SPARE_TURNS = 2500;

const GRAINS = {
  // Windows resets a GPU that is busy for 2 s. A thread's work is kept to some 1e8 operations.
  hardware: {
    least: 2 ** 12,
    most: 2 ** 20,
    width: 1024,
    fewestTasks: 32,
    threads: THREADS,
    fewestGroups: 64,
    threadWork: 2 ** 21,
  },
  software: {
    least: 2 ** 16,
    most: 2 ** 19,
    width: 4,
    fewestTasks: 4,
    threads: THREADS,
    fewestGroups: 8,
    threadWork: 2 ** 24,
  },
};
/** A GPU that is being reset offers no adapter for a moment. */
const PAUSES_MILLISECONDS = [0, 100, 400, 1500];

/** Runs tasks on a WebGPU device, and on a new one when that is lost. */
export class GpuBackend implements Backend {
  readonly statistics = { pipelines: 0, compileSeconds: 0 };
  readonly precision = 5e-7;
  info!: BackendInfo;
  grain!: Grain;
  selfTest!: SelfTestCheck[];
  private current?: Promise<Session>;
  private isDestroyed = false;

  private constructor(private readonly findAdapter: AdapterSource) {}

  static async create(findAdapter: AdapterSource, lent?: GPUDevice): Promise<GpuBackend> {
    const backend = new GpuBackend(findAdapter);
    backend.current = backend.open(lent);
    await backend.current;
    return backend;
  }

  prepare(kernel: Kernel): Promise<unknown> {
    return this.withSession((session) => session.pipelineOf(kernel));
  }

  run(tasks: Task[]): Promise<TaskResult[]> {
    return this.withSession(async (session, losses) => {
      // The batch itself may have been too long for a watchdog.
      const size = Math.ceil(tasks.length / 4 ** losses);
      const parts: TaskResult[][] = [];
      for (let i = 0; i < tasks.length; i += size) parts.push(await session.run(tasks.slice(i, i + size)));
      return parts.flat();
    });
  }

  destroy(): void {
    this.isDestroyed = true;
    this.current?.then(
      (session) => session.destroy(),
      () => {},
    );
  }

  private async newSession(lent?: GPUDevice): Promise<Session> {
    const onCompiled = (seconds: number) => {
      this.statistics.pipelines++;
      this.statistics.compileSeconds += seconds;
    };
    if (lent) return new Session(lent, false, onCompiled);
    const adapter = await this.findAdapter();
    const device = await adapter.requestDevice().catch((cause) => {
      throw new MlmcError(
        "device-lost",
        `The WebGPU adapter gave no device (${messageOf(cause)}). Use the CPU back end.`,
        { cause },
      );
    });
    return new Session(device, true, onCompiled, adapter.info);
  }

  private async open(lent?: GPUDevice): Promise<Session> {
    for (let losses = 0; losses < LOSSES_IN_A_ROW; losses++) {
      const session = await this.newSession(losses === 0 ? lent : undefined);
      const before = { ...this.statistics };
      try {
        const { checks, loopLimit } = await selfTest(session);
        const failed = checks.filter(({ passed }) => !passed).map(({ name, detail }) => `${name}: ${detail}`);
        if (failed.length === 0) {
          this.info = session.info;
          this.selfTest = checks;
          this.grain = {
            ...GRAINS[session.info.software ? "software" : "hardware"],
            threadTurns: loopLimit - SPARE_TURNS,
          };
          return session;
        }
        const problem = `${session.info.adapter} failed the self-test (${failed.join("; ")})`;
        throw new MlmcError("self-test-failed", `${problem}. Update its driver, or use the CPU back end.`);
      } catch (error) {
        const wasLost = await session.turnsOutLost();
        session.destroy();
        if (!wasLost) throw error;
      } finally {
        Object.assign(this.statistics, before);
      }
    }
    throw lostAgainAndAgain();
  }

  private async reopen(): Promise<Session> {
    let cause: unknown;
    for (const pause of PAUSES_MILLISECONDS) {
      await new Promise((resolve) => setTimeout(resolve, pause));
      if (this.isDestroyed) break;
      try {
        return await this.open();
      } catch (error) {
        if (!(error instanceof MlmcError) || error.code !== "no-gpu") throw error;
        cause = error;
      }
    }
    throw new MlmcError(
      "device-lost",
      "The GPU device was lost, and no other is on offer. Use the CPU back end.",
      { cause },
    );
  }

  /** Tasks are pure, so doing them again on a new device loses nothing and counts nothing twice. */
  private async withSession<T>(use: (session: Session, losses: number) => Promise<T>): Promise<T> {
    for (let losses = 0; losses < LOSSES_IN_A_ROW && !this.isDestroyed; losses++) {
      this.current ??= this.reopen();
      const opening = this.current;
      const forget = () => {
        if (this.current === opening) this.current = undefined;
      };
      const session = await opening.catch((error) => {
        forget();
        throw error;
      });
      try {
        if (!session.isLost) return await use(session, losses);
      } catch (error) {
        if (this.isDestroyed || !(await session.turnsOutLost())) throw error;
      }
      session.destroy();
      forget();
    }
    throw lostAgainAndAgain();
  }
}

function lostAgainAndAgain(): MlmcError {
  const remedy = "Lower method.maxLevel, update the driver, or use the CPU back end.";
  return new MlmcError("device-lost", `The GPU device was lost ${LOSSES_IN_A_ROW} times in a row. ${remedy}`);
}

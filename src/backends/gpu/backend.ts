import type { BackendInfo, SelfTestCheck } from "../../engine/types.ts";
import { MlmcError, messageOf } from "../../errors.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import type { Backend, Grain, Task, TaskResult } from "../backend.ts";
import { selfTest } from "./self-test.ts";
import { Session } from "./session.ts";

/** Gives a new adapter each time, or throws `no-gpu` with the way to get one. */
export type AdapterSource = () => Promise<GPUAdapter>;

const LOSSES_IN_A_ROW = 4;
/** Turns that the sampler's outermost loop may need. */
const SPARE_TURNS = 2500;

const GRAINS = {
  // A thread's work stays near a third of a second, far from the 2 s at which Windows resets a GPU.
  hardware: {
    least: 2 ** 12,
    most: 2 ** 20,
    width: 1024,
    threads: 64,
    fewestGroups: 64,
    threadWork: 2 ** 22,
  },
  software: { least: 2 ** 16, most: 2 ** 19, width: 4, threads: 64, fewestGroups: 8, threadWork: 2 ** 24 },
};

interface Tested {
  session: Session;
  checks: SelfTestCheck[];
  loopLimit: number;
}

/** Runs tasks on a WebGPU device, and on a new one when that is lost. */
export class GpuBackend implements Backend {
  readonly statistics = { pipelines: 0, compileSeconds: 0 };
  readonly precision = 5e-7;
  info!: BackendInfo;
  grain!: Grain;
  selfTest!: SelfTestCheck[];
  private current?: Promise<Tested>;
  private isDestroyed = false;

  private constructor(private readonly findAdapter: AdapterSource) {}

  static async create(findAdapter: AdapterSource, lent?: GPUDevice): Promise<GpuBackend> {
    const backend = new GpuBackend(findAdapter);
    backend.current = backend.open(lent);
    const { session, checks, loopLimit } = await backend.current;
    backend.info = session.info;
    backend.selfTest = checks;
    backend.grain = {
      ...GRAINS[session.info.software ? "software" : "hardware"],
      threadTurns: loopLimit - SPARE_TURNS,
    };
    return backend;
  }

  prepare(kernel: Kernel): Promise<unknown> {
    return this.withSession((session) => session.pipelineOf(kernel));
  }

  run(tasks: Task[]): Promise<TaskResult[]> {
    return this.withSession((session) => session.run(tasks));
  }

  destroy(): void {
    this.isDestroyed = true;
    this.current?.then(
      ({ session }) => session.destroy(),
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
        "no-gpu",
        `The WebGPU adapter gave no device (${messageOf(cause)}). Use the CPU back end.`,
        { cause },
      );
    });
    return new Session(device, true, onCompiled, adapter.info);
  }

  private async open(lent?: GPUDevice): Promise<Tested> {
    for (let losses = 0; losses < LOSSES_IN_A_ROW; losses++) {
      const session = await this.newSession(losses === 0 ? lent : undefined);
      const before = { ...this.statistics };
      try {
        const { checks, loopLimit } = await selfTest(session);
        const failed = checks.filter(({ passed }) => !passed).map(({ name, detail }) => `${name}: ${detail}`);
        if (failed.length === 0) return { session, checks, loopLimit };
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

  /** Tasks are pure, so doing them again on a new device loses nothing and counts nothing twice. */
  private async withSession<T>(use: (session: Session) => Promise<T>): Promise<T> {
    for (let losses = 0; losses < LOSSES_IN_A_ROW && !this.isDestroyed; losses++) {
      this.current ??= this.open();
      const opening = this.current;
      const forget = () => {
        if (this.current === opening) this.current = undefined;
      };
      const { session } = await opening.catch((error) => {
        forget();
        throw error;
      });
      try {
        if (!session.isLost) return await use(session);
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

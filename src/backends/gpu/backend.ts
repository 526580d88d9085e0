import { MlmcError, messageOf } from "../../base/errors.ts";
import type { Kernel } from "../../compiler/kernel.ts";
import { type Backend, BatchLost, type Granularity, type Task, type TaskResult } from "../backend.ts";
import type { BackendInfo, SelfTestCheck } from "../types.ts";
import { Losses } from "./losses.ts";
import { selfTest } from "./self-test.ts";
import { Session } from "./session.ts";

/** Gives a new adapter each time, or throws `no-gpu` with the way to get one. */
export type AdapterSource = () => Promise<GPUAdapter>;

/** A GPU that is being reset offers no adapter for a moment. */
const RETRY_MILLISECONDS = [0, 100, 400, 1500];

/** Runs tasks on a WebGPU device, and on a new one when that is lost. */
export class GpuBackend implements Backend {
  readonly statistics = { pipelines: 0, compileSeconds: 0 };
  readonly precision = 5e-7;
  info!: BackendInfo;
  granularity!: Granularity;
  selfTest!: SelfTestCheck[];
  private current?: Promise<Session>;
  private readonly losses = new Losses();
  private isDestroyed = false;

  private constructor(private readonly findAdapter: AdapterSource) {}

  static async create(findAdapter: AdapterSource, callersDevice?: GPUDevice): Promise<GpuBackend> {
    const backend = new GpuBackend(findAdapter);
    backend.current = backend.open(callersDevice);
    await backend.current;
    return backend;
  }

  async prepare(kernel: Kernel): Promise<unknown> {
    try {
      return await this.withSession((session) => session.pipelineOf(kernel));
    } catch (error) {
      if (error instanceof BatchLost) return this.prepare(kernel);
      throw error;
    }
  }

  async run(tasks: Task[]): Promise<TaskResult[]> {
    const results = await this.withSession((session) => session.run(tasks));
    this.losses.noteProgress();
    return results;
  }

  destroy(): void {
    this.isDestroyed = true;
    this.current?.then(
      (session) => session.destroy(),
      () => {},
    );
  }

  private async newSession(callersDevice?: GPUDevice): Promise<Session> {
    const onCompiled = (seconds: number) => {
      this.statistics.pipelines++;
      this.statistics.compileSeconds += seconds;
    };
    if (callersDevice) return new Session(callersDevice, false, onCompiled);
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

  private async open(callersDevice?: GPUDevice): Promise<Session> {
    for (let device = callersDevice; ; device = undefined) {
      const session = await this.newSession(device);
      const before = { ...this.statistics };
      try {
        const { checks, loopLimit } = await selfTest(session);
        const failed = checks.filter(({ passed }) => !passed).map(({ name, detail }) => `${name}: ${detail}`);
        if (failed.length === 0) {
          this.info = session.adapter.info;
          this.selfTest = checks;
          this.granularity = session.adapter.granularity(loopLimit);
          return session;
        }
        const problem = `${session.adapter.info.adapter} failed the self-test (${failed.join("; ")})`;
        throw new MlmcError("self-test-failed", `${problem}. Update its driver, or use the CPU back end.`);
      } catch (error) {
        const loss = await session.awaitLoss();
        session.destroy();
        if (!loss) throw error;
        this.losses.add(loss);
        this.losses.throwIfTooMany();
      } finally {
        Object.assign(this.statistics, before);
      }
    }
  }

  private async reopen(): Promise<Session> {
    this.losses.throwIfTooMany();
    let cause: unknown;
    for (const pause of RETRY_MILLISECONDS) {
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

  /** Throws `BatchLost` if the device is lost, and leaves the next call to open another. */
  private async withSession<T>(use: (session: Session) => Promise<T>): Promise<T> {
    this.current ??= this.reopen();
    const opening = this.current;
    const session = await opening.catch((error) => {
      if (this.current === opening) this.current = undefined;
      throw error;
    });
    try {
      session.throwIfGone();
      return await use(session);
    } catch (error) {
      const loss = !this.isDestroyed && (await session.awaitLoss());
      if (!loss) throw error;
      if (this.current === opening) {
        this.current = undefined;
        this.losses.add(loss);
        session.destroy();
      }
      throw new BatchLost(loss === "hang");
    }
  }
}

import { version } from "../../package.json";
import { foreseen, plainError } from "../base/errors.ts";
import { KNOWN_CASES } from "../checkup/cases.ts";
import { type Check, checkCase } from "../checkup/checkup.ts";
import { checkupReport, hasFaults } from "../checkup/report.ts";
import { type BackendInfo, createEngine, type Failure, type SelfTestCheck } from "../node.ts";
import { describeBackend, facts, paragraphs } from "./format.ts";
import { withProgress } from "./progress.ts";
import { STATUS } from "./status.ts";
import { print, printJson } from "./streams.ts";

const HOW_TO_GET_A_GPU =
  "There is no hardware GPU in use. To get one, install its Vulkan (Linux) or Direct3D 12 (Windows) driver; " +
  "macOS needs none. In a container, pass the device in.";

type Finding = { backend: BackendInfo; selfTest: readonly SelfTestCheck[] } | Pick<Failure, "error">;

async function examine(kind: "auto" | "gpu" | "cpu"): Promise<Finding> {
  try {
    const engine = await createEngine({ backend: kind });
    engine.destroy();
    return { backend: engine.backend, selfTest: engine.selfTest };
  } catch (error) {
    return { error: plainError(foreseen(error)) };
  }
}

function describe(kind: string, finding: Finding): string {
  if ("error" in finding) return `--backend ${kind} is not available\n  ${finding.error.message}`;
  const checks = finding.selfTest.map(
    ({ name, passed, detail }) => `  ${passed ? "passed" : "FAILED"}  ${name}: ${detail}`,
  );
  return [
    `--backend ${kind} passed its self-test`,
    `  adapter ${finding.backend.adapter}${finding.backend.software ? " (software)" : ""}`,
    ...checks,
  ].join("\n");
}

async function checkKnownCases(hasGpu: boolean): Promise<Check[]> {
  const gpu = hasGpu ? await createEngine({ backend: "gpu" }) : undefined;
  const cpu = await createEngine({ backend: "cpu" });
  const checks: Check[] = [];
  const state = { fraction: 0, detail: "" };
  async function checkAll(): Promise<void> {
    for (const [i, known] of KNOWN_CASES.entries()) {
      Object.assign(state, { fraction: i / KNOWN_CASES.length, detail: known.name });
      checks.push(...(await checkCase(known, { gpu, cpu })));
    }
  }
  try {
    await withProgress(checkAll(), () => state, "Without --full it takes a moment.");
    return checks;
  } finally {
    gpu?.destroy();
    cpu.destroy();
  }
}

export async function doctorCommand({ json, full }: { json?: boolean; full?: boolean }): Promise<number> {
  const auto = await examine("auto");
  const autoKind = "backend" in auto ? auto.backend.kind : undefined;
  const gpu = autoKind === "gpu" ? auto : await examine("gpu");
  const cpu = autoKind === "cpu" ? auto : await examine("cpu");
  const advice = "backend" in gpu && !gpu.backend.software ? undefined : HOW_TO_GET_A_GPU;
  const platform = `Node ${process.versions.node}, ${process.platform} ${process.arch}`;
  const checks = full ? await checkKnownCases("backend" in gpu) : undefined;

  if (json) {
    await printJson({ version, platform, auto: autoKind, gpu, cpu, checks, advice });
  } else {
    const summary = facts([
      ["mlmc", `${version} on ${platform}`],
      ["default", "backend" in auto ? describeBackend(auto.backend) : undefined],
    ]);
    const report = checks ? checkupReport(checks) : "";
    await print(paragraphs(summary, describe("gpu", gpu), describe("cpu", cpu), report, advice ?? ""));
  }
  // Having no GPU is no fault; having a broken one is.
  const isBroken = [gpu, cpu].some((finding) => "error" in finding && finding.error.code !== "no-gpu");
  return isBroken || checks?.some(hasFaults) ? STATUS.failed : STATUS.done;
}

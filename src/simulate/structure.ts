import type { DomainCheck } from "../compiler/formula/parse.ts";
import { fingerprintOf } from "../compiler/program.ts";
import type { Dynamics } from "../models/dynamics.ts";
import type { Scheme } from "../models/schemes/scheme.ts";
import { actionsOf, type Contract } from "../products/contract.ts";
import type { Method } from "../schema/method.ts";

/** All that a job's programs are built from. It has no number or date, so jobs that differ only in those share it. */
export interface Structure {
  model: Dynamics;
  contract: Contract;
  scheme: Scheme;
  coupling: Pick<Method, "antithetic" | "levyAreas" | "bridge">;
}

type Trade = Pick<Structure, "model" | "contract">;

/** Text that is equal only for equal structures. */
export function keyOfStructure(structure: Structure): string {
  return fingerprintOf({ ...structure, scheme: structure.scheme.name });
}

/** An edge is where a root in the diffusion reaches 0. Only a splitting scheme goes wrong there. */
export function modelChecks({ model, scheme }: Structure): DomainCheck[] {
  return model.checks.filter(({ kind }) => kind !== "edge" || scheme.isSplitting);
}

export function checksOf(structure: Structure): DomainCheck[] {
  const { contract } = structure;
  return [
    ...modelChecks(structure),
    ...contract.checks,
    ...actionsOf(contract).flatMap(({ checks }) => [...checks.value, ...checks.when]),
  ];
}

/**
 * True if the last step is replaced by a probability. A scheme that defers noise integrates over that noise instead.
 */
export function skipsLastStep({ contract, scheme }: Structure): boolean {
  return Boolean(contract.smoothed) && !scheme.samplesVariance;
}

/** True if each jump is a point of the path's grid, so that the number of steps is random. */
export function followsJumps({ model, contract }: Trade): boolean {
  return Boolean(model.jumps) && contract.monitors.length > 0;
}

/** True if level 0 has no bias: exact steps, and at most one bridge, of a coordinate that is a Brownian motion. */
export function isExact({ model, contract: { monitors } }: Trade): boolean {
  return Boolean(model.isGaussian) && monitors.length <= 1 && monitors.every((monitor) => monitor.isExact);
}

/** True if each step, given its start, is normal: steps are exact, with no cash dividend or jump. */
export function hasNormalSteps(trade: Trade): boolean {
  return isExact(trade) && !trade.model.exDividend && !trade.model.jumps;
}

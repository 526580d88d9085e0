// WGSL promises a function 8 KiB of variables, and the module as much again; Safari gives no more.

import { MlmcError } from "../../base/errors.ts";

const PROMISED_BYTES = 8192;
/** For the loops' counters, which are declared with no type, and for the functions that a kernel calls. */
const RESERVED_BYTES = 128;
const BYTES: Record<string, number> = { f32: 4, u32: 4, vec4u: 16, Sums: 32 };
const DECLARATION = /\bvar (\w+): (\w+|array<(\w+), (\d+)>) =/g;

/** A sampler's code, with the variables that do not fit in its function moved to the module. */
export function withinVariableSpace(code: string): string {
  const room = PROMISED_BYTES - RESERVED_BYTES;
  const moved: string[] = [];
  let [inFunction, inModule] = [0, 0];
  const fitted = code.replace(DECLARATION, (declaration, name, type, element = type, length = 1) => {
    const bytes = BYTES[element] * Number(length);
    if (inFunction + bytes <= room) {
      inFunction += bytes;
      return declaration;
    }
    inModule += bytes;
    moved.push(`var<private> ${name}: ${type};`);
    return `${name} =`;
  });
  if (inModule <= room) return [...moved, fitted].join("\n");
  const problem = `This job's paths need ${inFunction + inModule} bytes of variables, and WebGPU promises ${2 * room}`;
  throw new MlmcError(
    "shader-error",
    `${problem}. Ask for fewer Greeks in one job, or use the CPU back end.`,
  );
}

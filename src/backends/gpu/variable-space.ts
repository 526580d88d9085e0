import { MlmcError } from "../../base/errors.ts";

/** WGSL promises a function this much for its variables, and the module as much again. Safari gives no more. */
const PROMISED_BYTES = 8192;
/** For the loops' counters, and for the variables of the functions that a kernel calls. */
const RESERVED_BYTES = 128;
const ROOM = PROMISED_BYTES - RESERVED_BYTES;

/** Declares a shader's mutable variables: in its main function while they fit, and then in the module. */
export class VariableSpace {
  private readonly spilled: string[] = [];
  private inFunction = 0;
  private inModule = 0;

  /** The statement that gives a new variable its first value. */
  declare(name: string, type: string, bytes: number, initial: string): string {
    if (this.inFunction + bytes <= ROOM) {
      this.inFunction += bytes;
      return `var ${name}: ${type} = ${initial};`;
    }
    this.inModule += bytes;
    this.spilled.push(`var<private> ${name}: ${type};`);
    return `${name} = ${initial};`;
  }

  moduleDeclarations(): string[] {
    if (this.inModule <= ROOM) return this.spilled;
    const problem = `This job's paths need ${this.inFunction + this.inModule} bytes of variables, and WebGPU promises ${2 * ROOM}`;
    throw new MlmcError(
      "shader-error",
      `${problem}. Ask for fewer Greeks in one job, or use the CPU back end.`,
    );
  }
}

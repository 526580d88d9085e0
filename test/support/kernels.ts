import { compile } from "../../src/compiler/compile.ts";
import { ProgramBuilder } from "../../src/compiler/program.ts";

/** A kernel of one draw, whose outputs are formulas of what was drawn. */
export function kernelOf(draw, outputsOf) {
  const builder = new ProgramBuilder();
  return compile(builder.finish(outputsOf(builder.draw("test", draw))));
}

export const oneNormal = kernelOf({ normals: 1 }, ({ normals }) => normals);

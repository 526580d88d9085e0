import { add, type Expr, ZERO } from "../../src/compiler/formula/expression.ts";
import { fold } from "../../src/compiler/formula/traverse.ts";
import { type Block, carriedBehind, type Program, ProgramBuilder } from "../../src/compiler/program.ts";

const KINDS = ["normals", "exponentials", "signs"] as const;

/** A kernel draws only the numbers that its outputs need. */
function inputsUsedBy(program: Program): Set<string> {
  const used = new Set<string>();
  const visit = fold<void>((node) => {
    if (node.op === "input") used.add(node.name);
  });
  const outputs = Object.values(program.outputs);
  const carried = [...carriedBehind(program, outputs)];
  for (const root of [...outputs, ...carried.flatMap(({ initial, next }) => [initial, next])]) visit(root);
  return used;
}

/** A program with the same loops and the same random numbers, which does nothing but add them up. */
export function ceilingOf(program: Program): Program {
  const used = inputsUsedBy(program);
  const builder = new ProgramBuilder();

  function sumOver({ draws, items }: Block, start: Expr): Expr {
    const drawn = draws.flatMap((draw) => {
      const copy = builder.draw(
        draw.site,
        Object.fromEntries(KINDS.map((kind) => [kind, draw[kind].length])),
      );
      return KINDS.flatMap((kind) => copy[kind].filter((_, i) => used.has(draw[kind][i].name)));
    });
    return items.reduce(
      (sum, item) =>
        item.kind === "loop" ? builder.loop(item.counter, sum, (held) => sumOver(item.body, held)) : sum,
      add(start, ...drawn),
    );
  }
  return builder.finish({ sum: sumOver(program.body, ZERO) });
}

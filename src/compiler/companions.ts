import { derivative } from "./formula/derivative.ts";
import { type Expr, input, ONE } from "./formula/expression.ts";
import { type Bindings, dependence, substitution } from "./formula/traverse.ts";
import { type Carried, carriedBehind, loopsOf, type Program } from "./program.ts";

type Lift = (bindings: Bindings) => (node: Expr) => Expr;

/** The carried values that depend on the given inputs, at once or after some iterations. */
function affected(candidates: Carried[], inputs: Iterable<string>): Set<Carried> {
  const names = new Set(inputs);
  const found = new Set<Carried>();
  for (let before = -1; found.size > before; ) {
    before = found.size;
    const depends = dependence(names);
    for (const carried of candidates.filter(({ initial, next }) => depends(initial) || depends(next))) {
      found.add(carried);
      names.add(carried.inside.name).add(carried.after.name);
    }
  }
  return found;
}

/** Has each value between the seeds and `output` carry a companion through its loop; gives the output's. */
function accompany(program: Program, output: Expr, tag: string, seeds: Bindings, liftBy: Lift): Expr {
  const moving = affected([...carriedBehind(program, [output])], seeds.keys());
  const companionOf = ({ name }: { name: string }) => input(`${name} ${tag}`);
  const bindings = new Map(seeds);
  for (const { inside, after } of moving) {
    bindings.set(inside.name, companionOf(inside)).set(after.name, companionOf(after));
  }
  const lift = liftBy(bindings);
  for (const loop of loopsOf(program.body)) {
    for (const { inside, after, initial, next, isRemainder } of loop.carried.filter((each) =>
      moving.has(each),
    )) {
      loop.carried.push({
        inside: companionOf(inside),
        after: companionOf(after),
        initial: lift(initial),
        next: lift(next),
        // A shifted path may have more jumps than the path itself.
        isRemainder: isRemainder && liftBy === substitution,
      });
    }
  }
  return lift(output);
}

/** Extends the program by the derivative of `output` in one of the job's numbers. Once for each name. */
export function addTangent(program: Program, output: Expr, name: string): Expr {
  return accompany(program, output, `by ${name}`, new Map([[name, ONE]]), derivative);
}

/** Extends the program by `output` on the same random numbers, with `tag` appended to the named inputs. */
export function addReplica(program: Program, output: Expr, names: string[], tag: string): Expr {
  return accompany(
    program,
    output,
    tag,
    new Map(names.map((name) => [name, input(`${name} ${tag}`)])),
    substitution,
  );
}

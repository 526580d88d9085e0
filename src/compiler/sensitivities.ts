import { rightDerivative } from "./formula/derivative.ts";
import { type Expr, input, ONE } from "./formula/expression.ts";
import { type Bindings, dependence, substitution } from "./formula/traverse.ts";
import { type Carried, carriedBehind, loopsOf, type Program } from "./program.ts";

type Transform = (bindings: Bindings) => (node: Expr) => Expr;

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

/** Each loop-carried value between the seeds and `output` gets a transformed counterpart. Gives that of `output`. */
function propagate(program: Program, output: Expr, tag: string, seeds: Bindings, by: Transform): Expr {
  const dependent = affected([...carriedBehind(program, [output])], seeds.keys());
  const counterpartOf = ({ name }: { name: string }) => input(`${name} ${tag}`);
  const bindings = new Map(seeds);
  for (const { inside, after } of dependent) {
    bindings.set(inside.name, counterpartOf(inside)).set(after.name, counterpartOf(after));
  }
  const transform = by(bindings);
  for (const loop of loopsOf(program.body)) {
    const originals = loop.carried.filter((each) => dependent.has(each));
    for (const { inside, after, initial, next, isRemainder } of originals) {
      loop.carried.push({
        inside: counterpartOf(inside),
        after: counterpartOf(after),
        initial: transform(initial),
        next: transform(next),
        // A shifted path may have more jumps than the path itself.
        isRemainder: isRemainder && by === substitution,
      });
    }
  }
  return transform(output);
}

/** Extends the program by the forward-mode derivative of `output` in one of the job's numbers. Once for each name. */
export function addTangent(program: Program, output: Expr, name: string): Expr {
  return propagate(program, output, `by ${name}`, new Map([[name, ONE]]), rightDerivative);
}

/** Extends the program by a bumped copy of `output` on the same random numbers, with `tag` appended to the named inputs. */
export function addReplica(program: Program, output: Expr, names: string[], tag: string): Expr {
  const bumped = new Map(names.map((name) => [name, input(`${name} ${tag}`)]));
  return propagate(program, output, tag, bumped, substitution);
}

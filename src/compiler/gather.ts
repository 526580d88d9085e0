import { type Expr, labelOf, ONE, operate, withArguments } from "./formula/expression.ts";
import { fold } from "./formula/traverse.ts";

/** coefficient × varying, where the host can compute the coefficient. With nothing varying, just the coefficient. */
interface Term {
  coefficient: Expr;
  varying?: Expr;
  /** True if `varying` is made of random numbers alone, and so is of order 1. */
  isOrderOne?: boolean;
}

/**
 * Rewrites expressions so that the job's numbers in a product meet in one factor, which the host then computes:
 * (σ S)(√h z) becomes (σ √h)(S z), and (a S) + (b S) becomes (a + b) S.
 */
export function gatherCoefficients(
  kindOf: (name: string) => "drawn" | "carried" | undefined,
): (node: Expr) => Expr {
  const nodes = new Map<string, Expr>();
  const ids = new Map<Expr, number>();

  /** One object for each structure, so that equal factors can be told by identity. */
  function shared(node: Expr): Expr {
    if (ids.has(node)) return node;
    const key = `${labelOf(node)} ${"args" in node ? node.args.map((arg) => ids.get(shared(arg))) : ""}`;
    const known = nodes.get(key);
    if (known) return known;
    nodes.set(key, node);
    ids.set(node, ids.size);
    return node;
  }

  const make = (...call: Parameters<typeof operate>) => shared(operate(...call));
  const one = shared(ONE);
  const productOf = ({ coefficient, varying }: Term) =>
    varying ? make("mul", coefficient, varying) : coefficient;

  const gather = fold<Term>((node, args) => {
    const kind = node.op === "input" && kindOf(node.name);
    if (kind) return { coefficient: one, varying: shared(node), isOrderOne: kind === "drawn" };
    if (!("args" in node)) return { coefficient: shared(node) };
    const { op } = node;
    const [a, b] = args;
    const unchanged = () => shared(withArguments(node, args.map(productOf)));
    if (args.every(({ varying }) => !varying)) return { coefficient: unchanged() };
    if (op === "neg") return { ...a, coefficient: make(op, a.coefficient) };
    const orderOne = args.map(({ varying, isOrderOne }) => !varying || isOrderOne);
    const isOrderOne = orderOne.every(Boolean);
    // A factor may be there to keep a power in range, as in (S / 100)^20, so two large values keep theirs.
    if (op === "mul" && orderOne.some(Boolean)) {
      return {
        coefficient: make(op, a.coefficient, b.coefficient),
        varying: make(op, a.varying ?? one, b.varying ?? one),
        isOrderOne,
      };
    }
    if ((op === "add" || op === "sub") && a.varying && b.varying) {
      // Never S + a S: rounding 1 + a would bias every step the same way.
      if (a.varying === b.varying && a.coefficient !== one && b.coefficient !== one)
        return { ...a, coefficient: make(op, a.coefficient, b.coefficient) };
      if (a.coefficient === b.coefficient)
        return { ...a, varying: make(op, a.varying, b.varying), isOrderOne };
    }
    return {
      coefficient: one,
      varying: unchanged(),
      isOrderOne: op === "pick" && orderOne.slice(1).every(Boolean),
    };
  });
  return (node) => productOf(gather(node));
}

// Stand-ins for shader compilers that we cannot run: each rewrites a shader's text on its way to the real adapter.
import { node } from "../../src/backends/platform/node.ts";

/** A real device whose shaders pass through `rewrite`. */
export async function deviceCompiling(rewrite) {
  const device = await (await node.findAdapter(true)).requestDevice();
  const create = device.createShaderModule.bind(device);
  const value = ({ code }) => create({ code: rewrite(code) });
  return Object.defineProperty(device, "createShaderModule", { value });
}

/** A compiler that has found out that `fenced` does nothing. */
export const unfenced = (code) => code.replace(/fenced\((v\d+)\)/g, "$1");

const OPERAND = String.raw`(\w+|fenced\(\w+\)|\(-?[\d.]+e[+-]\d+f\))`;
const ARITHMETIC = new RegExp(String.raw`^let (v\d+): f32 = ${OPERAND} ([-+*]) ${OPERAND};$`);
const LOOP_VARIABLE = /^var (v\d+): f32 =/;
/** A product of sums is multiplied out unless it would have more terms than this. */
const MOST_TERMS = 12;
/** Keeps the real compiler to the order that is written here. */
const IN_ORDER = "fn inOrder(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) ^ unknownZero); }\n";

// A sum is a list of terms, and a term is a list of factors.
const productOf = (factors) => factors.join(" * ") || "1.0";
const oneByOne = (terms) => terms.map(productOf).reduce((sum, term) => `inOrder(${sum} + ${term})`);
const without = (list, item) => list.toSpliced(list.indexOf(item), 1);

/** Each spells a sum that has the loop variable `x` as its first term. */
const ORDERS = {
  /** x + (a + b) as (x + a) + b. */
  flattened: oneByOne,
  /** x + x a + x b as x ((1 + a) + b). */
  factored(terms) {
    const [[x]] = terms;
    const cofactors = terms.filter((term) => term.includes(x)).map((term) => without(term, x));
    return oneByOne([[x, oneByOne(cofactors)], ...terms.filter((term) => !term.includes(x))]);
  },
};
export const ORDER_NAMES = Object.keys(ORDERS);

/** Multiplies out a kernel's arithmetic as far as WGSL lets a compiler see, and adds to each variable in a bad order. */
export function reordered(code, order) {
  if (!code.includes("var step = 0u;")) return code;
  const sums = new Map();
  const variables = new Set();
  const termsOf = (operand) => sums.get(operand) ?? [[operand]];

  function expanded(a, op, b) {
    if (op !== "*")
      return [...termsOf(a), ...termsOf(b).map((term) => (op === "-" ? ["-1.0", ...term] : term))];
    const terms = termsOf(a).flatMap((left) => termsOf(b).map((right) => [...left, ...right]));
    return terms.length > MOST_TERMS ? [[a, b]] : terms;
  }

  const lines = code.split("\n").map((line) => {
    variables.add(line.trim().match(LOOP_VARIABLE)?.[1]);
    const [, name, a, op, b] = line.trim().match(ARITHMETIC) ?? [];
    if (!name) return line;
    const terms = expanded(a, op, b);
    sums.set(name, terms);
    const total = terms.find((term) => term.length === 1 && variables.has(term[0]));
    return total ? `let ${name} = ${ORDERS[order]([total, ...without(terms, total)])};` : line;
  });
  return IN_ORDER + lines.join("\n");
}

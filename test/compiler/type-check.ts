import { OPERATIONS } from "../../src/compiler/formula/operations.ts";
import { INTEGER_OPERANDS } from "../../src/compiler/kernel.ts";

const all = (values, type) => values.map((value) => [value, type]);

/** For each kind of statement: what it reads and what it defines, each with the type that is due. */
const SIGNATURES = {
  operation({ op, args, result }) {
    const type = result.type === "integer" && op in INTEGER_OPERANDS ? "integer" : "float";
    const operands = Array.from({ length: OPERATIONS[op].evaluate.length }, (_, i) => [
      args[i],
      INTEGER_OPERANDS[op]?.includes(i) ? type : "float",
    ]);
    return [operands, [[result, type]]];
  },
  convert({ value, result }) {
    const [from, to] = result.type === "float" ? ["integer", "float"] : ["float", "integer"];
    return [[[value, from]], [[result, to]]];
  },
  constant: ({ slot, result }, kernel) => [[], [[result, kernel.constants[slot].type]]],
  entry: ({ slot, result }) => [[[slot, "integer"]], [[result, "float"]]],
  counter: ({ result }) => [[], [[result, "integer"]]],
  block: ({ results }) => [[], all(results, "word")],
  normals: ({ radius, angle, results }) => [all([radius, angle], "word"), all(results, "float")],
  exponential: ({ word, result }) => [[[word, "word"]], [[result, "float"]]],
  sign: ({ word, result }) => [[[word, "word"]], [[result, "float"]]],
  coordinate: ({ result }) => [[], [[result, "float"]]],
  list: ({ result, values }) => [all(values, "float"), [[result, "list"]]],
  pick: ({ list, index, result }) => [
    [
      [list, "list"],
      [index, "integer"],
    ],
    [[result, "float"]],
  ],
  trace: ({ value }) => [[[value, "float"]], []],
  loop: ({ variables }) => [variables.map(({ initial }) => [initial, "float"]), all(variables, "float")],
};

/** Where a kernel uses a value of the wrong type, or a variable that is not in scope. */
export function typeErrorsOf(kernel) {
  const errors = [];
  const everDefined = new Set();

  function read(value, due, scope, where) {
    const { type, name, literal } = value;
    if (type !== due) errors.push(`${where} needs ${due}, and has ${type}`);
    else if (name && scope.get(name) !== type) errors.push(`${where} reads no ${type} that is in scope`);
    else if (!name && type === "integer" && literal !== (literal | 0))
      errors.push(`${where} has the integer ${literal}`);
  }

  function check(statements, outer) {
    const scope = new Map(outer);
    for (const statement of statements) {
      const { kind, body, variables } = statement;
      const [reads, definitions] = SIGNATURES[kind](statement, kernel);
      for (const [value, due] of reads) read(value, due, scope, kind);
      for (const [{ name, type }, due] of definitions) {
        if (type !== due) errors.push(`${kind} gives ${due}, and not ${type}`);
        if (everDefined.has(name)) errors.push(`${kind} defines a variable again`);
        everDefined.add(name);
        scope.set(name, type);
      }
      if (kind !== "loop") continue;
      const inside = check(body, scope);
      for (const { next } of variables) read(next, "float", inside, kind);
    }
    return scope;
  }

  const scope = check([...kernel.prelude, ...kernel.body], []);
  for (const value of kernel.outputs.flatMap(({ values }) => values)) read(value, "float", scope, "output");
  return errors;
}

import { BLOWN_UP, INFIX, type OperationName } from "../../compiler/formula/operations.ts";
import type { Kernel, Law, Numeric, Statement, Value, Variable } from "../../compiler/kernel.ts";
import { REPLICATES } from "../../sampling/points.ts";
import { LIBRARY } from "./runtime.ts";

const RENAMED: Partial<Record<OperationName, string>> = { cdf: "normalCdf", quantile: "lowerQuantile" };
const INVERSES: Record<Law, string> = { normal: "normalAt", exponential: "exponentialAt", sign: "fairSign" };

function code(value: Value): string {
  return "name" in value ? value.name : `(${value.literal})`;
}

function operation(op: OperationName, args: string[]): string {
  const [a, b, then, otherwise] = args;
  if (INFIX[op]) return `${a} ${INFIX[op]} ${b}`;
  if (op === "neg") return `-${a}`;
  if (op === "positive") return `0.5 * (${a} + Math.abs(${a}))`;
  if (op === "ifLess") return `${a} < ${b} ? ${then} : ${otherwise}`;
  if (op === "guard") return `Math.abs(${b}) < ${BLOWN_UP} ? ${a} : Infinity`;
  return `${RENAMED[op] ?? `Math.${op}`}(${args})`;
}

function copied(results: Variable[], array: string): string {
  return `const ${results.map(({ name }, i) => `${name} = ${array}[${i}]`)};`;
}

function loopHead({ counter, within, variables }: Extract<Statement, { kind: "loop" }>): string {
  if (counter === "jump") {
    const tests = variables.filter(({ isRemainder }) => isRemainder).map(({ name }) => `${name} > 0`);
    return `while (${tests.join(" || ")}) {`;
  }
  if (counter !== "step") return `for (let ${counter} = 0; ${counter} < ${counter}s; ${counter}++) {`;
  if (within.includes("jump")) return "for (const end = step + stepsPerSpan; step < end; step++) {";
  return within.length > 0
    ? "for (const end = Math.min(step + stepsPerSpan, steps); step < end; step++) {"
    : "for (; step < steps; step++) {";
}

function definition(statement: Extract<Statement, { result: Variable<Numeric> }>): string {
  switch (statement.kind) {
    case "operation": {
      const { op, args, result } = statement;
      return op === "mul" && result.type === "integer"
        ? `Math.imul(${args.map(code)})`
        : operation(op, args.map(code));
    }
    case "convert":
      return code(statement.value);
    case "constant":
      return `constants[${statement.slot}]`;
    case "entry":
      return `constants[${code(statement.slot)}]`;
    case "counter":
      return statement.counter;
    case "exponential":
      return `exponential(${statement.word.name})`;
    case "sign":
      return `fairSign(${statement.word.name})`;
    case "coordinate": {
      const { law, dimension: d, laneWord } = statement;
      return `${INVERSES[law]}(scrambled(point[${d}] ^ ${laneWord}, seeds[${2 * d}], seeds[${2 * d + 1}]))`;
    }
    case "pick":
      return `${statement.list.name}[${code(statement.index)}]`;
  }
}

function lines(statement: Statement): string | string[] {
  switch (statement.kind) {
    case "block":
      return [
        `philox(group, step, tag, ${statement.inSubinterval ? "(subinterval << 16) + " : ""}${statement.offset}, key0, key1);`,
        copied(statement.results, "WORDS"),
      ];
    case "normals":
      return [
        `normals(${statement.radius.name}, ${statement.angle.name});`,
        copied(statement.results, "PAIR"),
      ];
    case "list":
      return statement.values.map((value, i) => `${statement.result.name}[${i}] = ${code(value)};`);
    case "trace":
      return `trace(${JSON.stringify(statement.label)}, ${statement.lane}, ${code(statement.value)});`;
    case "loop":
      return [
        ...statement.variables.map(({ name, initial }) => `let ${name} = ${code(initial)};`),
        loopHead(statement),
        ...statement.body.flatMap(lines),
        ...statement.variables.map(({ name, next }) => `const ${name}_next = ${code(next)};`),
        ...statement.variables.map(({ name }) => `${name} = ${name}_next;`),
        "}",
      ];
    default: {
      const [{ name, type }, value] = [statement.result, definition(statement)];
      return `const ${name} = ${type === "integer" ? `(${value}) | 0` : value};`;
    }
  }
}

/** Lists are allocated once, and filled anew for each group. */
function allocations(statement: Statement): string[] {
  if (statement.kind === "loop") return statement.body.flatMap(allocations);
  return statement.kind === "list"
    ? [`const ${statement.result.name} = new Float64Array(${statement.values.length});`]
    : [];
}

/** The lines that prepare a task's Sobol points, and those that find a group's. */
function pointLines({ dimensions, constants }: Kernel): { first: string[]; next: string[] } {
  if (dimensions === 0) return { first: [], next: [] };
  return {
    first: [
      `const point = new Int32Array(${dimensions});`,
      `const allSeeds = scrambleSeeds(firstGroup, ${dimensions}, tag, key0, key1);`,
      "let pointBits = 0;",
    ],
    next: [
      `const seeds = allSeeds[group & ${REPLICATES - 1}];`,
      `movePoint(point, pointBits ^ (pointBits = pointIndex(group)), constants, ${constants.length});`,
    ],
  };
}

/** The body of a function that takes the runtime and returns a `KernelFunction` (see runtime.ts). */
export function kernelJavaScript(kernel: Kernel): string {
  const { lanes, prelude, body, outputs } = kernel;
  const point = pointLines(kernel);
  const stores = outputs.flatMap(({ values }, output) =>
    values.map((value, lane) => `out[(${output} * groups + index) * ${lanes} + ${lane}] = ${code(value)};`),
  );
  return [
    '"use strict";',
    `const { ${Object.keys(LIBRARY)} } = runtime;`,
    ...body.flatMap(allocations),
    "return function (out, constants, key0, key1, tag, firstGroup, groups, spans, stepsPerSpan, steps, subintervals, trace) {",
    ...prelude.flatMap(lines),
    ...point.first,
    "for (let index = 0; index < groups; index++) {",
    "const group = (firstGroup + index) | 0;",
    "let step = 0;",
    ...point.next,
    ...body.flatMap(lines),
    ...stores,
    "}",
    "};",
  ].join("\n");
}

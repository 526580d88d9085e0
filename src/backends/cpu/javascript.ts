import { BLOWN_UP, INFIX, type OperationName } from "../../compiler/formula/operations.ts";
import type { Kernel, Law, Statement, Value, Word } from "../../compiler/kernel.ts";
import { REPLICATES } from "../../sampling/points.ts";
import { LIBRARY } from "./runtime.ts";

const RENAMED: Partial<Record<OperationName, string>> = { cdf: "normalCdf", quantile: "lowerQuantile" };
const LAWS: Record<Law, string> = { normal: "normalAt", exponential: "exponentialAt", sign: "fairSign" };

function spell(value: Value): string {
  return typeof value === "string" ? value : `(${value})`;
}

function wordOf({ block, index }: Word): string {
  return `${block}_${index}`;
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

function copied(name: string, array: string, length: number): string {
  return `const ${Array.from({ length }, (_, i) => `${name}_${i} = ${array}[${i}]`)};`;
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

function lines(statement: Statement): string | string[] {
  switch (statement.kind) {
    case "operation":
      return `const ${statement.name} = ${operation(statement.op, statement.args.map(spell))};`;
    case "constant":
      return `const ${statement.name} = constants[${statement.slot}];`;
    case "entry":
      return `const ${statement.name} = constants[${spell(statement.slot)} | 0];`;
    case "index":
      return `const ${statement.name} = ${statement.counter};`;
    case "block":
      return [
        `philox(group, step, tag, ${statement.inCell ? "(cell << 16) + " : ""}${statement.offset}, key0, key1);`,
        copied(statement.name, "WORDS", 4),
      ];
    case "normals":
      return [
        `normals(${wordOf(statement.radius)}, ${wordOf(statement.angle)});`,
        copied(statement.name, "PAIR", 2),
      ];
    case "normal":
      return `const ${statement.name} = ${statement.pair}_${statement.index};`;
    case "exponential":
      return `const ${statement.name} = exponential(${wordOf(statement.word)});`;
    case "sign":
      return `const ${statement.name} = fairSign(${wordOf(statement.word)});`;
    case "coordinate": {
      const { name, law, dimension: d, laneWord } = statement;
      return `const ${name} = ${LAWS[law]}(scrambled(point[${d}] ^ ${laneWord}, seeds[${2 * d}], seeds[${2 * d + 1}]));`;
    }
    case "list":
      return statement.values.map((value, i) => `${statement.name}[${i}] = ${spell(value)};`);
    case "pick":
      return `const ${statement.name} = ${statement.list}[${spell(statement.index)} | 0];`;
    case "trace":
      return `trace(${JSON.stringify(statement.label)}, ${statement.lane}, ${spell(statement.value)});`;
    case "loop":
      return [
        ...statement.variables.map(({ name, initial }) => `let ${name} = ${spell(initial)};`),
        loopHead(statement),
        ...statement.body.flatMap(lines),
        ...statement.variables.map(({ name, next }) => `const ${name}_next = ${spell(next)};`),
        ...statement.variables.map(({ name }) => `${name} = ${name}_next;`),
        "}",
      ];
  }
}

/** Lists are allocated once, and filled anew for each group. */
function allocations(statement: Statement): string[] {
  if (statement.kind === "loop") return statement.body.flatMap(allocations);
  return statement.kind === "list"
    ? [`const ${statement.name} = new Float64Array(${statement.values.length});`]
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
    values.map((value, lane) => `out[(${output} * groups + index) * ${lanes} + ${lane}] = ${spell(value)};`),
  );
  return [
    '"use strict";',
    `const { ${Object.keys(LIBRARY)} } = runtime;`,
    ...body.flatMap(allocations),
    "return function (out, constants, key0, key1, tag, firstGroup, groups, spans, stepsPerSpan, steps, cells, trace) {",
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

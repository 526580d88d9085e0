import functions from "../../../shaders/functions.wgsl?raw";
import moments from "../../../shaders/moments.wgsl?raw";
import multiplyHigh from "../../../shaders/multiply-high.wgsl?raw";
import multiplyHighByFloats from "../../../shaders/multiply-high-swiftshader.wgsl?raw";
import normals from "../../../shaders/normals.wgsl?raw";
import philox from "../../../shaders/philox.wgsl?raw";
import reduce from "../../../shaders/reduce.wgsl?raw";
import sampler from "../../../shaders/sampler.wgsl?raw";
import sobol from "../../../shaders/sobol.wgsl?raw";
import sumsWgsl from "../../../shaders/sums.wgsl?raw";
import { INFIX, type OperationName } from "../../compiler/formula/operations.ts";
import {
  CANARY_ITERATIONS,
  hasJumpLoop,
  type Kernel,
  type Law,
  type Numeric,
  type Statement,
  type Value,
  type Variable,
} from "../../compiler/kernel.ts";
import { pointWgsl } from "./sobol-wgsl.ts";
import { VariableSpace } from "./variable-space.ts";

const RENAMED: Partial<Record<OperationName, string>> = {
  neg: "-",
  tanh: "safeTanh",
  cdf: "normalCdf",
  quantile: "lowerQuantile",
};

const INVERSES: Record<Law, string> = { normal: "normalAt", exponential: "exponentialAt", sign: "fairSign" };
const TYPES = { float: "f32", integer: "i32", word: "u32" };
type Scalar = Variable<keyof typeof TYPES>;
/** The size of Sums in sums.wgsl. */
const SUMS_BYTES = 32;

function code(value: Value): string {
  if ("name" in value) return value.name;
  // Always with an exponent: Safari rejects long floats that look like integers.
  return value.type === "float"
    ? `(${value.literal.toExponential(8)}f)`
    : `${TYPES[value.type]}(${value.literal})`;
}

const define = ({ name, type }: Scalar, value: string) => `let ${name}: ${TYPES[type]} = ${value};`;

/** Gives each component of a vector a name. */
function defineEach(results: Scalar[], vector: string): string[] {
  const all = `${results[0].name}_all`;
  return [`let ${all} = ${vector};`, ...results.map((result, i) => define(result, `${all}.${"xyzw"[i]}`))];
}

function operation(op: OperationName, args: string[]): string {
  const [a, b, then, otherwise] = args;
  if (INFIX[op]) return `${a} ${INFIX[op]} ${b}`;
  if (op === "ifLess") return `select(${otherwise}, ${then}, ${a} < ${b})`;
  if (op === "sin" || op === "cos") return `sinCos(${a}).${op === "sin" ? "x" : "y"}`;
  return `${RENAMED[op] ?? op}(${args.join(", ")})`;
}

/** A loop as C would write it. */
type Counting = [start: string, condition: string, advance: string];

const COUNTINGS = {
  span: ["var span = 0u;", "span < task.spans", "span++;"],
  step: ["", "step < task.steps", "step++;"],
  stepInSpan: ["let spanEnd = min(step + task.stepsPerSpan, task.steps);", "step < spanEnd", "step++;"],
  stepToJump: ["let stretchEnd = step + task.stepsPerSpan;", "step < stretchEnd", "step++;"],
  subinterval: [
    "var subinterval = 0u;",
    "subinterval < task.subintervals * 0x10000u",
    "subinterval += 0x10000u;",
  ],
} satisfies Record<string, Counting>;

/** Loops are tested at the end, for the reason in sampler.wgsl. With more variables, that doubles the time to compile. */
const MOST_VARIABLES_TESTED_LAST = 64;

const CANARY_LOOP = `for (var canary = 0u; canary < ${CANARY_ITERATIONS}u + unknownZero; canary++) { iterations++; }`;

function countingOf({ counter, within, variables }: Extract<Statement, { kind: "loop" }>): Counting {
  if (counter === "jump") {
    const tests = variables.filter(({ isRemainder }) => isRemainder).map(({ name }) => `(${name} > 0.0)`);
    return ["", tests.join(" | "), ""];
  }
  if (counter !== "step" || within.length === 0) return COUNTINGS[counter];
  return COUNTINGS[within.includes("jump") ? "stepToJump" : "stepInSpan"];
}

function loop(statement: Extract<Statement, { kind: "loop" }>, space: VariableSpace): string[] {
  const { counter, within, variables, body } = statement;
  const [start, condition, advance] = countingOf(statement);
  const [head, foot] =
    variables.length > MOST_VARIABLES_TESTED_LAST
      ? [`{ loop { if (!(${condition})) { break; }`, ""]
      : [`if (${condition}) { loop {`, `break if !(${condition});`];
  return [
    ...variables.map(({ name, type, initial }) => space.declare(name, TYPES[type], 4, code(initial))),
    `{ ${start} ${head}`,
    ...body.flatMap((inner) => lines(inner, space)),
    ...variables.map(({ name, next }) => `let ${name}_next = ${code(next)};`),
    ...variables.map(({ name }) => `${name} = ${name}_next;`),
    [...within, counter].includes("jump") ? "" : "iterations++;",
    `continuing { ${advance} ${foot} } } } }`,
  ];
}

function definition(statement: Extract<Statement, { result: Variable<Numeric> }>): string {
  const type = TYPES[statement.result.type];
  switch (statement.kind) {
    case "operation":
      return operation(
        statement.op,
        statement.args.map((arg, i) => (i === statement.fenced ? `fenced(${code(arg)})` : code(arg))),
      );
    case "convert":
      return `${type}(${code(statement.value)})`;
    case "constant":
      return `bitcast<${type}>(constants[task.firstConstant + ${statement.slot}u])`;
    case "entry":
      return `bitcast<${type}>(constants[task.firstConstant + u32(${code(statement.slot)})])`;
    case "counter":
      return `${type}(${statement.counter})`;
    case "exponential":
      return `exponential(${statement.word.name})`;
    case "sign":
      return `fairSign(${statement.word.name})`;
    case "coordinate": {
      const { law, dimension, laneWord } = statement;
      return `${INVERSES[law]}(scrambled(point${dimension} ^ ${laneWord}u, seeds${dimension}))`;
    }
    case "pick":
      return `${statement.list.name}[${code(statement.index)}]`;
  }
}

function lines(statement: Statement, space: VariableSpace): string | string[] {
  switch (statement.kind) {
    case "trace":
      return [];
    case "loop":
      return loop(statement, space);
    case "block": {
      const counter = `vec4u(group, step, task.tag, ${statement.inSubinterval ? "subinterval + " : ""}${statement.offset}u)`;
      return defineEach(statement.results, `philox(${counter}, task.key)`);
    }
    case "normals":
      return defineEach(statement.results, `normals(${statement.radius.name}, ${statement.angle.name})`);
    case "list": {
      // A `var`, as some compilers copy a `let` each time that it is indexed.
      const { result, values } = statement;
      const { length } = values;
      return space.declare(result.name, `array<f32, ${length}>`, 4 * length, `array(${values.map(code)})`);
    }
    default:
      return define(statement.result, definition(statement));
  }
}

/** The type that holds a group's values, and what the other shaders do with it. */
function laneFunctions(lanes: number): string {
  const indices = Array.from({ length: lanes }, (_, lane) => lane);
  const entries = indices.map((lane) => (lanes === 1 ? "v" : `v.${"xyzw"[lane]}`));
  return `alias Lanes = ${lanes === 1 ? "f32" : `vec${lanes}f`};
fn total(v: Lanes) -> f32 { return ${entries.join(" + ")}; }
fn fencedLanes(v: Lanes) -> Lanes { return Lanes(${entries.map((entry) => `fenced(${entry})`)}); }
fn firstLane(v: Lanes) -> f32 { return ${entries[0]}; }
fn activeLanes(bits: u32) -> Lanes { return Lanes(${indices.map((lane) => `f32((bits >> ${lane}u) & 1u)`)}); }`;
}

/** The random numbers and the functions that kernels call. */
export function libraryWgsl(isSwiftShader: boolean): string {
  return [isSwiftShader ? multiplyHighByFloats : multiplyHigh, philox, normals, functions, sobol].join("\n");
}

export const REDUCTION_WGSL = moments + reduce;

export function kernelWgsl(kernel: Kernel, isSwiftShader: boolean): string {
  const { lanes, prelude, body, outputs } = kernel;
  const space = new VariableSpace();
  const point = pointWgsl(kernel, space);
  const forOutputs = (line: (sums: string, index: number) => string) =>
    outputs.map((_, i) => line(`sums${i}`, i));
  const parts = {
    PRELUDE: [
      ...prelude.flatMap((statement) => lines(statement, space)),
      ...point.first,
      ...forOutputs((sums) => space.declare(sums, "Sums", SUMS_BYTES, "NO_SUMS")),
    ],
    BODY: [
      ...body.flatMap((statement) => lines(statement, space)),
      ...forOutputs(
        (sums, i) =>
          `${sums} = record(${sums}, Lanes(${outputs[i].values.map(code)}), laneMask, index == thread);`,
      ),
      ...point.next,
      hasJumpLoop(kernel) ? CANARY_LOOP : "",
    ],
    FLUSH: forOutputs((sums) => `${sums} = flush(${sums});`),
    STORE: forOutputs(
      (sums, i) => `partials[first + ${i}u * THREADS] = Partial(momentsOf(${sums}, count), iterations);`,
    ),
  };
  const main = Object.entries(parts).reduce(
    (text, [mark, part]) => text.replace(`// ${mark}`, part.join("\n")),
    sampler,
  );
  return [
    libraryWgsl(isSwiftShader),
    laneFunctions(lanes),
    moments,
    sumsWgsl,
    ...space.moduleDeclarations(),
    main,
  ].join("\n");
}

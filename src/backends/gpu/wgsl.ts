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
  hasJumpLoop,
  type Kernel,
  type Statement,
  type Value,
  WITNESS_ITERATIONS,
  type Word,
} from "../../compiler/kernel.ts";
import { coordinateWgsl, pointWgsl } from "./sobol-wgsl.ts";
import { withinVariableSpace } from "./variable-space.ts";

const RENAMED: Partial<Record<OperationName, string>> = {
  neg: "-",
  tanh: "safeTanh",
  cdf: "normalCdf",
  quantile: "lowerQuantile",
};

// Always with an exponent: Safari rejects long literals that look like integers.
function spell(value: Value): string {
  return typeof value === "string" ? value : `(${value.toExponential(8)}f)`;
}

function wordOf({ block, index }: Word): string {
  return `${block}.${"xyzw"[index]}`;
}

function operation(op: OperationName, args: string[]): string {
  const [a, b, then, otherwise] = args;
  if (INFIX[op]) return `${a} ${INFIX[op]} ${b}`;
  if (op === "ifLess") return `select(${otherwise}, ${then}, ${a} < ${b})`;
  if (op === "sin" || op === "cos") return `sinCos(${a}).${op === "sin" ? "x" : "y"}`;
  return `${RENAMED[op] ?? op}(${args.join(", ")})`;
}

/** A loop as C would write it. */
type Counting = [start: string, goesOn: string, advance: string];

const COUNTINGS = {
  span: ["var span = 0u;", "span < task.spans", "span++;"],
  step: ["", "step < task.steps", "step++;"],
  stepInSpan: ["let spanEnd = min(step + task.stepsPerSpan, task.steps);", "step < spanEnd", "step++;"],
  stepToJump: ["let stretchEnd = step + task.stepsPerSpan;", "step < stretchEnd", "step++;"],
  cell: ["var cell = 0u;", "cell < task.cells * 0x10000u", "cell += 0x10000u;"],
} satisfies Record<string, Counting>;

/** A loop is tested at its end, as in sampler.wgsl. With more variables, that doubles the time to compile it. */
const MOST_VARIABLES_TESTED_LAST = 64;

const WITNESS = `for (var witness = 0u; witness < ${WITNESS_ITERATIONS}u + unknownZero; witness++) { iterations++; }`;

function countingOf({ counter, within, variables }: Extract<Statement, { kind: "loop" }>): Counting {
  if (counter === "jump") {
    const tests = variables.filter(({ isRemainder }) => isRemainder).map(({ name }) => `(${name} > 0.0)`);
    return ["", tests.join(" | "), ""];
  }
  if (counter !== "step" || within.length === 0) return COUNTINGS[counter];
  return COUNTINGS[within.includes("jump") ? "stepToJump" : "stepInSpan"];
}

function loop(statement: Extract<Statement, { kind: "loop" }>): string[] {
  const { counter, within, variables, body } = statement;
  const [start, goesOn, advance] = countingOf(statement);
  const [head, foot] =
    variables.length > MOST_VARIABLES_TESTED_LAST
      ? [`{ loop { if (!(${goesOn})) { break; }`, ""]
      : [`if (${goesOn}) { loop {`, `break if !(${goesOn});`];
  return [
    ...variables.map(({ name, initial }) => `var ${name}: f32 = ${spell(initial)};`),
    `{ ${start} ${head}`,
    ...body.flatMap(lines),
    ...variables.map(({ name, next }) => `let ${name}_next = ${spell(next)};`),
    ...variables.map(({ name }) => `${name} = ${name}_next;`),
    [...within, counter].includes("jump") ? "" : "iterations++;",
    `continuing { ${advance} ${foot} } } } }`,
  ];
}

function definition(statement: Exclude<Statement, { kind: "loop" | "trace" }>): string {
  switch (statement.kind) {
    case "operation":
      return operation(
        statement.op,
        statement.args.map((arg, i) => (i === statement.sealed ? `sealed(${arg})` : spell(arg))),
      );
    case "constant":
      return `constantAt(task.firstConstant + ${statement.slot}u)`;
    case "entry":
      return `constantAt(task.firstConstant + whole(${spell(statement.slot)}))`;
    case "index":
      return `f32(bitcast<i32>(${statement.counter}))`;
    case "block":
      return `philox(vec4u(group, step, task.tag, ${statement.inCell ? "cell + " : ""}${statement.offset}u), task.key)`;
    case "normals":
      return `normals(${wordOf(statement.radius)}, ${wordOf(statement.angle)})`;
    case "normal":
      return `${statement.pair}.${"xy"[statement.index]}`;
    case "exponential":
      return `exponential(${wordOf(statement.word)})`;
    case "coordinate":
      return coordinateWgsl(statement);
    case "list":
      return `array(${statement.values.map(spell)})`;
    case "pick":
      return `${statement.list}[whole(${spell(statement.index)})]`;
    case "sign":
      return `fairSign(${wordOf(statement.word)})`;
  }
}

function lines(statement: Statement): string[] {
  if (statement.kind === "trace") return [];
  if (statement.kind === "loop") return loop(statement);
  // Indexing a `let` makes some compilers copy it each time.
  const { name } = statement;
  const head =
    statement.kind === "list" ? `var ${name}: array<f32, ${statement.values.length}>` : `let ${name}`;
  return [`${head} = ${definition(statement)};`];
}

/** The type that holds a group's values, and what the other shaders do with it. */
function laneFunctions(lanes: number): string {
  const indices = Array.from({ length: lanes }, (_, lane) => lane);
  const entries = indices.map((lane) => (lanes === 1 ? "v" : `v.${"xyzw"[lane]}`));
  return `alias Lanes = ${lanes === 1 ? "f32" : `vec${lanes}f`};
fn total(v: Lanes) -> f32 { return ${entries.join(" + ")}; }
fn sealedLanes(v: Lanes) -> Lanes { return Lanes(${entries.map((entry) => `sealed(${entry})`)}); }
fn firstLane(v: Lanes) -> f32 { return ${entries[0]}; }
fn liveLanes(bits: u32) -> Lanes { return Lanes(${indices.map((lane) => `f32((bits >> ${lane}u) & 1u)`)}); }`;
}

/** The random numbers and the functions that kernels call. */
export function libraryWgsl(isSwiftShader: boolean): string {
  return [isSwiftShader ? multiplyHighByFloats : multiplyHigh, philox, normals, functions, sobol].join("\n");
}

export const REDUCTION_WGSL = moments + reduce;

export function kernelWgsl(kernel: Kernel, isSwiftShader: boolean): string {
  const { lanes, prelude, body, outputs } = kernel;
  const point = pointWgsl(kernel);
  const forOutputs = (line: (sums: string, index: number) => string) =>
    outputs.map((_, i) => line(`sums${i}`, i));
  const parts = {
    PRELUDE: [
      ...prelude.flatMap(lines),
      ...point.first,
      ...forOutputs((sums) => `var ${sums}: Sums = NO_SUMS;`),
    ],
    BODY: [
      ...body.flatMap(lines),
      ...forOutputs(
        (sums, i) =>
          `${sums} = record(${sums}, Lanes(${outputs[i].values.map(spell)}), live, index == thread);`,
      ),
      ...point.next,
      hasJumpLoop(kernel) ? WITNESS : "",
    ],
    SETTLE: forOutputs((sums) => `${sums} = settle(${sums});`),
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
    withinVariableSpace(main),
  ].join("\n");
}

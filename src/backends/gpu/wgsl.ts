import functions from "../../../shaders/functions.wgsl?raw";
import moments from "../../../shaders/moments.wgsl?raw";
import multiplyHigh from "../../../shaders/multiply-high.wgsl?raw";
import multiplyHighByFloats from "../../../shaders/multiply-high-swiftshader.wgsl?raw";
import normals from "../../../shaders/normals.wgsl?raw";
import philox from "../../../shaders/philox.wgsl?raw";
import sampler from "../../../shaders/sampler.wgsl?raw";
import type { OperationName } from "../../formula/operations.ts";
import type { Kernel, Statement, Value, Word } from "../../kernel/kernel.ts";

const INFIX: Partial<Record<OperationName, string>> = { add: "+", sub: "-", mul: "*", div: "/" };
const RENAMED: Partial<Record<OperationName, string>> = { neg: "-", tanh: "safeTanh", cdf: "normalCdf" };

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

function loop({ counter, variables, body }: Extract<Statement, { kind: "loop" }>): string[] {
  return [
    ...variables.map(({ name, initial }) => `var ${name} = ${spell(initial)};`),
    counter === "step"
      ? "for (; step < task.steps; step++) {"
      : "for (var cell = 0u; cell < task.cells * 0x10000u; cell += 0x10000u) {",
    ...body.flatMap(lines),
    ...variables.map(({ name, next }) => `let ${name}_next = ${spell(next)};`),
    ...variables.map(({ name }) => `${name} = ${name}_next;`),
    "turns++;",
    "}",
  ];
}

function definition(statement: Exclude<Statement, { kind: "loop" | "trace" }>): string {
  switch (statement.kind) {
    case "operation":
      return operation(statement.op, statement.args.map(spell));
    case "constant":
      return `constants[task.firstConstant + ${statement.slot}u]`;
    case "step-index":
      return "f32(bitcast<i32>(step))";
    case "block":
      return `philox(vec4u(group, step, task.tag, ${statement.inCell ? "cell + " : ""}${statement.offset}u), task.key)`;
    case "normals":
      return `normals(${wordOf(statement.radius)}, ${wordOf(statement.angle)})`;
    case "normal":
      return `${statement.pair}.${"xy"[statement.index]}`;
    case "exponential":
      return `exponential(${wordOf(statement.word)})`;
    case "sign":
      return `fairSign(${wordOf(statement.word)})`;
  }
}

function lines(statement: Statement): string[] {
  if (statement.kind === "trace") return [];
  return statement.kind === "loop" ? loop(statement) : [`let ${statement.name} = ${definition(statement)};`];
}

/** The type that holds a group's values, and what the other shaders do with it. */
function laneFunctions(lanes: number): string {
  const indices = Array.from({ length: lanes }, (_, lane) => lane);
  const entries = indices.map((lane) => (lanes === 1 ? "v" : `v.${"xyzw"[lane]}`));
  const flags = lanes === 1 ? "bool" : `vec${lanes}<bool>`;
  return `alias Lanes = ${lanes === 1 ? "f32" : `vec${lanes}f`};
fn total(v: Lanes) -> f32 { return ${entries.join(" + ")}; }
fn firstLane(v: Lanes) -> f32 { return ${entries[0]}; }
fn blownLanes(v: Lanes) -> ${flags} { return ${flags}(${entries.map((entry) => `isBlownUp(${entry})`)}); }
fn liveLanes(bits: u32) -> Lanes { return Lanes(${indices.map((lane) => `f32((bits >> ${lane}u) & 1u)`)}); }`;
}

export function randomWgsl(isSwiftShader: boolean): string {
  return [isSwiftShader ? multiplyHighByFloats : multiplyHigh, philox, normals].join("\n");
}

export function kernelWgsl(kernel: Kernel, isSwiftShader: boolean): string {
  const sums = kernel.outputs.map((_, i) => `sums${i}`);
  const records = kernel.outputs.map(
    (values, i) =>
      `${sums[i]} = record(${sums[i]}, Lanes(${values.map(spell)}), live, groupsDone, &blownUp);`,
  );
  const main = sampler
    .replace(
      "// PRELUDE",
      [...kernel.prelude.flatMap(lines), ...sums.map((name) => `var ${name}: Sums;`)].join("\n"),
    )
    .replace("// BODY", [...kernel.body.flatMap(lines), ...records].join("\n"))
    .replace(
      "// MOMENTS",
      `var moments = array<Moments, OUTPUTS>(${sums.map((name) => `momentsOf(${name}, count)`)});`,
    );
  const outputs = `const OUTPUTS = ${sums.length}u;`;
  return [randomWgsl(isSwiftShader), functions, laneFunctions(kernel.lanes), moments, outputs, main].join(
    "\n",
  );
}

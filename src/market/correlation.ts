import { invalidJob } from "../base/errors.ts";
import { type Expr, type Input, input, ONE, ZERO } from "../compiler/formula/expression.ts";
import type { Numbers } from "../compiler/formula/traverse.ts";

export type Matrix = readonly (readonly number[])[];

/** As formulas. */
export interface Correlation {
  entries: Expr[][];
  /** Lower triangular, with factor × factorᵀ = entries. */
  factor: Expr[][];
}

const FIELD = "model.correlation";
/** Lets through a singular matrix whose entries were rounded to about eight digits. */
const ROUNDING = 1e-7;

/** One input stands for both symmetric entries. */
export function correlationInput(i: number, j: number): Input {
  return input(`${FIELD}[${Math.min(i, j)}][${Math.max(i, j)}]`);
}

/** Cholesky's factor, with a column of zeros for each motion that earlier ones determine. */
function semidefiniteFactor(matrix: Matrix): number[][] | undefined {
  const factor = matrix.map((row) => row.map(() => 0));
  for (let j = 0; j < matrix.length; j++) {
    const rest = matrix.map((row, i) => row[j] - factor[i].reduce((sum, x, k) => sum + x * factor[j][k], 0));
    if (rest[j] < -ROUNDING) return undefined;
    const pivot = Math.sqrt(Math.max(rest[j], 0));
    for (let i = j; i < matrix.length; i++) {
      if (rest[j] > 1e-12) factor[i][j] = rest[i] / pivot;
      else if (Math.abs(rest[i]) > 20 * ROUNDING) return undefined;
    }
  }
  return factor;
}

/** The numbers behind a Correlation's inputs; undefined unless the matrix is positive semidefinite. */
export function correlationNumbers(matrix: Matrix): Map<string, number> | undefined {
  const factor = semidefiniteFactor(matrix);
  if (!factor) return undefined;
  const numbers = new Map<string, number>();
  for (let i = 1; i < matrix.length; i++) {
    for (let j = 0; j <= i; j++) numbers.set(`factor ${i} ${j}`, factor[i][j]);
    for (let j = 0; j < i; j++) numbers.set(correlationInput(i, j).name, matrix[i][j]);
  }
  return numbers;
}

function checkShape(matrix: Matrix, size: number, unit: string): void {
  if (matrix.length !== size || matrix.some((row) => row.length !== size)) {
    throw invalidJob(FIELD, `must have ${size} rows of ${size} numbers, one for each ${unit}.`);
  }
  for (const [i, row] of matrix.entries()) {
    if (Math.abs(row[i] - 1) > ROUNDING) {
      throw invalidJob(`${FIELD}[${i}][${i}]`, `must be 1, as it is on the diagonal; got ${row[i]}.`);
    }
    const j = row.findIndex((entry, j) => Math.abs(entry - matrix[j][i]) > ROUNDING);
    if (j < 0) continue;
    const remedy = `Make it equal to [${j}][${i}], which is ${matrix[j][i]}.`;
    throw invalidJob(`${FIELD}[${i}][${j}]`, `is ${row[j]}, but the matrix must be symmetric. ${remedy}`);
  }
}

/** Undefined for independent motions, unless `keepIdentity` asks for inputs that a Greek can move. */
export function correlationOf(
  given: Matrix | undefined,
  size: number,
  unit: string,
  keepIdentity = false,
): { matrix: Matrix; numbers: Numbers; formulas: Correlation } | undefined {
  if (!given && !keepIdentity) return undefined;
  const square = <T>(entry: (i: number, j: number) => T) =>
    Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));
  const matrix = given ?? square((i, j) => Number(i === j));
  checkShape(matrix, size, unit);
  if (!keepIdentity && matrix.every((row, i) => row.every((entry, j) => i === j || entry === 0)))
    return undefined;

  const numbers = correlationNumbers(matrix);
  if (!numbers) {
    const remedy = "Move the entries towards 0 or, if the matrix is singular, give them with more digits.";
    throw invalidJob(FIELD, `is not positive semidefinite, so nothing has these correlations. ${remedy}`);
  }
  return {
    matrix,
    numbers,
    formulas: {
      entries: square((i, j) => (i === j ? ONE : correlationInput(i, j))),
      factor: square((i, j) => (j > i ? ZERO : i === 0 ? ONE : input(`factor ${i} ${j}`))),
    },
  };
}

// Principal components. Correlated assets mostly move together, and so do the fixings of an average. The normals are
// rotated so that the first dimensions lie along the leading eigenvectors of that covariance. Each axis takes one
// Householder reflection, which needs few numbers and keeps independent standard normals so.

import { dot, type Expr, entry, mul, sub } from "../compiler/formula/expression.ts";

/** The names of the tables of Householder vectors. */
export const REFLECTIONS = { assets: "reflections across assets", time: "reflections across time" };
/** Of the power method. An axis that is not quite an eigenvector costs a little speed, and nothing else. */
const ITERATIONS = 8;

/** From normals along the axes to those that the loadings were given for. */
export function rotated(normals: Expr[], axes: number, table: string): Expr[] {
  let result = normals;
  for (let axis = axes - 1; axis >= 0; axis--) {
    const rest = result.slice(axis);
    const householder = rest.map((_, i) => entry(table, axis * normals.length + axis + i));
    const along = dot(householder, rest);
    result = [...result.slice(0, axis), ...rest.map((normal, i) => sub(normal, mul(householder[i], along)))];
  }
  return result;
}

const inner = (a: number[], b: number[]) => a.reduce((sum, x, i) => sum + x * b[i], 0);

function scaledTo(length: number, vector: number[]): number[] {
  const size = Math.sqrt(inner(vector, vector));
  return vector.map((x) => (size > 0 ? (x * length) / size : 0));
}

const unit = (vector: number[]) => scaledTo(1, vector);

/** The Householder vectors, each of length √2. `loadings` has a row for each quantity and a column for each normal. */
export function reflectionsFor(loadings: number[][], axes: number): number[] {
  let rows = loadings;
  return Array.from({ length: axes }, (_, axis) => {
    const columns = rows[0].map((_, j) => rows.map((row) => (j < axis ? 0 : row[j])));
    const combined = (weights: number[]) => unit(columns.map((column) => inner(weights, column)));
    // Unequal weights, so that the start is not at right angles to an eigenvector.
    let leading = combined(rows.map((_, i) => 1 + 1 / (i + 1)));
    for (let i = 0; i < ITERATIONS; i++) leading = combined(rows.map((row) => inner(row, leading)));
    const bisector = leading.with(axis, leading[axis] + (leading[axis] < 0 ? -1 : 1));
    const householder = scaledTo(Math.SQRT2, bisector);
    rows = rows.map((row) => {
      const along = inner(row, householder);
      return row.map((x, j) => x - along * householder[j]);
    });
    return householder;
  }).flat();
}

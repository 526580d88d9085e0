/** A column that the earlier ones explain to within this share of its square adds only rounding, and is dropped. */
const LEAST_NEW_SHARE = 1e-10;

/** Rows are summed this many at a time, which more than halves the time that goes into memory. */
const BLOCK = 4;

export interface Solution {
  coefficients: Float64Array;
  /** The sum of the squares of what the fit leaves unexplained. */
  residual: number;
  /** The columns that were not dropped. */
  rank: number;
}

/** The normal equations of a least-squares fit. A row is the columns' values, and then the response. */
export class LeastSquares {
  rows = 0;
  /** The lower triangle of the products of a row's entries, row by row. */
  private readonly sums: Float64Array;
  /** The rows that are not yet in the sums, column by column. */
  private readonly waiting: Float64Array;

  constructor(private readonly columns: number) {
    this.sums = new Float64Array(((columns + 1) * (columns + 2)) / 2);
    this.waiting = new Float64Array(BLOCK * (columns + 1));
  }

  add(values: Float64Array, response: number): void {
    const { waiting, columns } = this;
    const place = this.rows++ % BLOCK;
    for (let i = 0; i < columns; i++) waiting[BLOCK * i + place] = values[i];
    waiting[BLOCK * columns + place] = response;
    if (place === BLOCK - 1) this.flush();
  }

  private flush(): void {
    const { sums, waiting: w } = this;
    for (let i = 0, at = 0; i < w.length; i += BLOCK) {
      const a = w[i];
      const b = w[i + 1];
      const c = w[i + 2];
      const d = w[i + 3];
      for (let j = 0; j <= i; j += BLOCK)
        sums[at++] += a * w[j] + b * w[j + 1] + (c * w[j + 2] + d * w[j + 3]);
    }
    w.fill(0);
  }

  plus(other: LeastSquares): LeastSquares {
    this.flush();
    other.flush();
    const both = new LeastSquares(this.columns);
    both.rows = this.rows + other.rows;
    for (let i = 0; i < both.sums.length; i++) both.sums[i] = this.sums[i] + other.sums[i];
    return both;
  }

  /** The sum of the squares of what these coefficients leave unexplained. */
  residualOf(coefficients: Float64Array): number {
    this.flush();
    const weights = [...coefficients, -1];
    let residual = 0;
    for (let i = 0, at = 0; i < weights.length; i++)
      for (let j = 0; j <= i; j++) residual += (j < i ? 2 : 1) * weights[i] * weights[j] * this.sums[at++];
    return residual;
  }

  /** By Cholesky's factor, which also solves for any number of the first columns alone. */
  solver(): (count: number) => Solution {
    this.flush();
    const { columns } = this;
    const factor = this.sums.slice();
    const at = (i: number, j: number) => (i * (i + 1)) / 2 + j;
    for (let i = 0; i <= columns; i++) {
      for (let j = 0; j <= Math.min(i, columns - 1); j++) {
        let rest = factor[at(i, j)];
        for (let k = 0; k < j; k++) rest -= factor[at(i, k)] * factor[at(j, k)];
        const pivot = factor[at(j, j)];
        if (j < i) factor[at(i, j)] = pivot > 0 ? rest / pivot : 0;
        else factor[at(i, i)] = rest > LEAST_NEW_SHARE * pivot ? Math.sqrt(rest) : 0;
      }
    }
    return (count) => {
      const solution = new Float64Array(columns);
      let [residual, rank] = [factor[at(columns, columns)], 0];
      for (let i = count - 1; i >= 0; i--) {
        let rest = factor[at(columns, i)];
        residual -= rest * rest;
        rank += Number(factor[at(i, i)] > 0);
        for (let k = i + 1; k < count; k++) rest -= factor[at(k, i)] * solution[k];
        solution[i] = factor[at(i, i)] > 0 ? rest / factor[at(i, i)] : 0;
      }
      return { coefficients: solution, residual: Math.max(residual, 0), rank };
    };
  }
}

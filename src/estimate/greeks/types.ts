export interface Greek {
  value: number;
  standardError: number;
  /** The estimated size of the discretisation error, which `epsilon` does not control. */
  bias: number;
  method: "pathwise" | "finite-difference";
}

/** A doubt about a result, with its remedy. docs/accuracy.md lists the codes. */
export interface Warning {
  code: string;
  message: string;
}

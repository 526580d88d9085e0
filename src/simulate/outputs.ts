/** The names of a level's outputs. Any other, such as a Greek, is estimated alongside the value. */
export const OUTPUTS = {
  /** The payoff; on a level with a coarse path, the correction. */
  value: "value",
  /** The first fine path's payoff, where the value is something else. */
  fine: "fine",
  /** That path's underlying less the coarse path's. */
  gap: "gap",
  /** The variable with this place in the contract's report. */
  report: (index: number) => `report ${index}`,
  /** 1 if a right was exercised before the maturity. */
  early: "early",
  /** 1 if the path failed a DomainCheck of this kind. */
  fault: (kind: string) => `fault ${kind}`,
};

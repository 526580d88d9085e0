import { type Expr, ZERO } from "../compiler/formula/expression.ts";
import type { ProgramBuilder } from "../compiler/program.ts";
import type { Step } from "./bridge.ts";
import type { Ledger, Opportunity } from "./ledger.ts";
import type { Structure } from "./structure.ts";

/** The program under construction. */
export interface Site {
  structure: Structure;
  builder: ProgramBuilder;
}

/**
 * All that the path loop knows of early exercise. A rule decides at each opportunity; one that trains a policy also
 * records the path as it goes.
 */
export interface ExerciseRule {
  /** Equal for rules that build the same programs. */
  name: string;
  /** 1 to exercise, else 0. */
  decide(site: Site, opportunity: Opportunity): Expr;
  /** The first values of the ledger's `recorded`. */
  recorded?: Expr[];
  /** Where the path starts, if that is not now. */
  resume?(state: Expr[], ledger: Ledger): { state: Expr[]; ledger: Ledger };
  afterStep?(site: Site, ledger: Ledger, step: Step): Ledger;
  /** At the start, and at the end of each span. */
  afterDate?(site: Site, state: Expr[], ledger: Ledger): void;
  /** At the path's end, in place of the program's outputs. */
  finish?(site: Site, ledger: Ledger): void;
}

export const NEVER_EXERCISE: ExerciseRule = { name: "never", decide: () => ZERO };

// The functions that a decision is fitted with: a polynomial in the regressors, in each of several bins along the
// first. Bins follow a boundary or a narrow band that no one polynomial could. Users choose none of this.

import { getOrCreate } from "../../base/memoised.ts";

/** A product of regressors: an earlier term times one more. The first term is the constant 1, and has neither. */
export interface Term {
  parent: number;
  regressor: number;
}

export interface Basis {
  terms: Term[];
  /** A policy uses this many. The rest show what it leaves out. */
  ofPolicy: number;
  /** At most; a power of two. */
  bins: number;
}

/** By the number of regressors. Each term is a number to read on every date, and the fit grows with their square. */
const TERMS = [1, 3, 10, 16, 24, 32];
/** On one date. A kernel searches the bins, and reads the coefficients of one. */
const MOST = { coefficients: 160, bins: 16 };
const CHECKED_SHARE = 1.4;
/** A power of a later regressor counts as this much more of a degree for each place, so it gets fewer powers. */
const RANK_PENALTY = { each: 0.15, most: 0.9 };

function build(regressors: number): Basis {
  const ofPolicy = Math.max(TERMS[Math.min(regressors, TERMS.length - 1)], regressors + 1);
  const degreeOf = (regressor: number) => 1 + Math.min(RANK_PENALTY.each * regressor, RANK_PENALTY.most);
  const terms: Term[] = [];
  const waiting = [{ parent: 0, regressor: 0, degree: 0 }];
  while (waiting.length > 0 && terms.length < Math.round(CHECKED_SHARE * ofPolicy)) {
    const [{ degree, ...term }] = waiting.sort((a, b) => a.degree - b.degree).splice(0, 1);
    const parent = terms.push(term) - 1;
    // Factors are taken in order, so each product comes up once.
    for (let regressor = term.regressor; regressor < regressors; regressor++)
      waiting.push({ parent, regressor, degree: degree + degreeOf(regressor) });
  }
  return {
    terms,
    ofPolicy,
    bins: Math.min(2 ** Math.floor(Math.log2(MOST.coefficients / ofPolicy)), MOST.bins),
  };
}

const bases = new Map<number, Basis>();
export const basisOf = (regressors: number): Basis => getOrCreate(bases, regressors, build);

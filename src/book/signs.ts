// Words in an unread column that show a row to be a different trade from the one that its defaults describe.

import type { Job } from "../public.ts";
import { wordsOf } from "./headers.ts";
import { isVague } from "./vague-headers.ts";
import { PLACEHOLDER, styleOf } from "./words.ts";

const DENIAL = /^(no?|false)$/i;

export function isFilled(cell: string): boolean {
  return !PLACEHOLDER.test(cell) && !DENIAL.test(cell);
}

// "American" alone is part of many a company's name.
const EARLY_CELL =
  /^(american|amerikanisch|am[eé]ricaine?|bermudan?)$|\b(american|bermudan?)[ -](style|exercise|option|call|put)|(\(|\b(call|put|option)\W+)(american|bermudan)\b(?![ -]+\p{L})/iu;
const EARLY_HEADER = /\b(american|bermudan|callable|early|exercise (dates|schedule))\b/;
const STYLE_HEADER = /\b(style|ex|exer\w*|ausübung\w*)\b/;

/** Whether a cell under this header speaks of early exercise. */
export function earlyExerciseUnder(header: string): (cell: string) => boolean {
  const words = wordsOf(header);
  const phrase = words.join(" ");
  const styles = words.map(styleOf);
  // As "E/A" and "Amer/Euro" do.
  const namesStyle =
    STYLE_HEADER.test(phrase) || (styles.includes("american") && styles.includes("european"));
  const [namesEarly, asksIfEuropean] = [EARLY_HEADER.test(phrase), /^(is )?european$/.test(phrase)];
  return (cell) => {
    if (!isFilled(cell)) return asksIfEuropean && (cell === "0" || DENIAL.test(cell));
    if (EARLY_CELL.test(cell)) return true;
    if (!namesEarly && !namesStyle) return false;
    const style = styleOf(cell);
    return style ? style !== "european" : namesEarly;
  };
}

const EXOTIC_CELL =
  /\b(asian|barrier|knock\w*|digital|binary|lookback|basket|autocall\w*|cliquet|touch|quanto|chooser|accumulator|average (price|rate|strike)|(best|worst).of|(up|down)\W+(and\W+)?(in|out)|r?k[io] (call|put))\b/i;
const EXOTIC_HEADER =
  /\b(barri[eè]re?|knock\w*|ko|ki|trigger|averaging|asian|digital|binary|lookback|payout|payoff|exotic|quanto)\b|^(cap|floor)( level)?$/;
/** Exotic products have no end of names, so a product is a vanilla only if it has no word but these. */
const VANILLA_WORD =
  /^(plain|vanilla|european|american|style|calls?|puts?|opt(ion)?s?|warrants?|equity|eq|single|stock|share|index|etf|fx|currency|commodity|listed|otc|flex|on|long|short|\d.*)$/;

/** Whether a cell under this header speaks of another payoff than a vanilla's. */
export function exoticPayoffUnder(header: string): (cell: string) => boolean {
  const namesExotic = EXOTIC_HEADER.test(wordsOf(header).join(" "));
  const namesProduct =
    isVague(header) && /product|structure|option|type/i.test(header) && !/trade/i.test(header);
  return (cell) =>
    namesExotic ||
    EXOTIC_CELL.test(cell) ||
    (namesProduct && !wordsOf(cell).every((word) => VANILLA_WORD.test(word)));
}

/** A header, a cell or both that speak of a key which a row may leave out. */
interface Sign {
  key: string;
  /** Of its words, in lower case. */
  header?: RegExp;
  cell: RegExp;
  advice?: string;
}

export const SIGNS: Sign[] = [
  { key: "average", cell: /\bgeometric\b|^geom?$/i },
  {
    key: "fixings",
    cell: /^(daily|weekly|monthly|quarterly|discrete|at (expiry|maturity))$/i,
    header: /\b(obs\w*|freq\w*|barrier|avg|averag\w*|sampl\w*|resets?)\b/,
  },
  {
    key: "fixings",
    header: /\b(obs\w*|resets?|window)\b|\b(avg|averaging|barrier) (start|end|from|period|days)\b/,
    cell: /\d/,
  },
  // A European barrier is watched at the maturity alone.
  { key: "fixings", header: /\b(barrier|ko|ki|obs\w*)\b/, cell: /^european$/i },
  {
    key: "pastFixings",
    header: /^(?=.*\b(avg|average)\b).*\b(so far|to date|running|reali[sz]ed|accrued)\b/,
    cell: /\d/,
  },
  { key: "dividend", header: /\bdy\b/, cell: /\d/ },
  { key: "cash", header: /\b(digital|binary|coupon|cash)\b/, cell: /\d/ },
  {
    key: "dividend",
    cell: /^(fop|optfut|fut|futures?)$|\bfutures? (opt|call|put)|\boptions? on futures?\b/i,
    advice: 'For an option on a future, give a "dividend" equal to the rate.',
  },
];

/** A cell that speaks against what a row was priced as, though the row lacks no key. */
interface Contradiction {
  /** Matches the header's words and the cell, in lower case, as "header: cell". */
  text: RegExp;
  isPricedOtherwise(job: Job): boolean;
  advice: string;
}

const CONTRADICTIONS: Contradiction[] = [
  {
    text: /: (heston|bates|sabr|bachelier|(local|stochastic) ?vol\w*)$|\b(vol\w*|model|pricer)\b.*: normal$/,
    isPricedOtherwise: ({ model }) => model.type === "black-scholes",
    advice: 'The row was priced under Black–Scholes. Name any other model in a column "model".',
  },
  {
    text: /: .*\basset.or.nothing\b|\bpay\w*\b.*: asset$/,
    isPricedOtherwise: ({ payoff }) => payoff.type === "digital" || payoff.type === "european",
    advice: 'To pay the asset, use the payoff "custom" with an expression such as S * (S > 100).',
  },
  {
    text: /\bstrike\b.*: float(ing)?$|: .*\b(floating|average) strike\b/,
    isPricedOtherwise: ({ payoff }) =>
      (payoff.type === "asian" || payoff.type === "lookback") && "strike" in payoff,
    advice: "The row was priced with a fixed strike. For a floating one, leave its strike empty.",
  },
];

/** The advice for a job, if a cell under this header speaks against it. */
export function contradictionUnder(header: string): (cell: string, job: Job) => string | undefined {
  const phrase = wordsOf(header).join(" ");
  return (cell, job) => {
    const both = `${phrase}: ${cell.toLowerCase()}`;
    return CONTRADICTIONS.find(({ text, isPricedOtherwise }) => isPricedOtherwise(job) && text.test(both))
      ?.advice;
  };
}

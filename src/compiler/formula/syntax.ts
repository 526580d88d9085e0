import { MlmcError } from "../../base/errors.ts";
import { LIMITS } from "../../base/limits.ts";
import { nearestName, quote } from "../../base/suggest.ts";

/** Columns count from 1. An operator is a call: `-x` calls "(-)". */
export type Syntax = { column: number } & (
  | { kind: "number"; value: number }
  | { kind: "name"; name: string }
  | { kind: "call"; name: string; args: Syntax[] }
);

const VERBS = ["pay", "stop", "holder may take", "issuer may pay"] as const;

/** A line of a contract. For an assignment, `name` is the variable. */
export interface LineSyntax {
  verb: "set" | (typeof VERBS)[number];
  name: string;
  column: number;
  value?: Syntax;
  condition?: Syntax;
}

/** A user's own name wins over a word of the language. */
type Names = { has(name: string): boolean };

interface Token {
  kind: "number" | "name" | "sign" | "end";
  text: string;
  column: number;
}

/** The patterns of a name and of a number in a formula. */
export const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
export const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`;
const TOKEN = new RegExp(String.raw`(${NUMBER})|(${NAME})|\*\*|[<>=!]=|\S`, "gu");
const WHOLE_NAME = new RegExp(`^${NAME}$`, "u");
const COMPARISONS = ["<", "<=", ">", ">=", "==", "!="];

export function isName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

/** A name such as dt or dW1, copied from an equation into its drift or diffusion. */
export const DIFFERENTIAL = /^d(t|[WBZ]_?\p{N}*)$/u;
export const LEAVE_OUT = "Leave out dt and dW: write only what multiplies them.";

export function formulaError(field: string, column: number, problem: string, remedy: string): MlmcError {
  return new MlmcError("invalid-formula", `${problem} at column ${column}. ${remedy}`, { field, column });
}

function tokenize(text: string): Token[] {
  const tokens = [...text.matchAll(TOKEN)].map(
    (match): Token => ({
      kind: match[1] ? "number" : match[2] ? "name" : "sign",
      text: match[0],
      column: match.index + 1,
    }),
  );
  return [...tokens, { kind: "end", text: "", column: text.length + 1 }];
}

/** Recursive descent; each method reads one level of precedence, the loosest first. */
class Parser {
  private position = 0;
  private nesting = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly field: string,
    private readonly ownNames: Names,
  ) {}

  formula(): Syntax {
    return this.ended(this.either());
  }

  line(): LineSyntax {
    const [first, second] = this.tokens;
    const isAssignment = first.kind === "name" && second.text === "=";
    const verb = isAssignment ? "set" : VERBS.find((words) => this.startsWith(words));
    if (!verb) throw this.unexpected(verbRemedy(first, second));
    this.position = isAssignment ? 2 : verb.split(" ").length;
    if (verb !== "stop" && this.next.text === "if" && !this.ownNames.has("if"))
      throw this.unexpected("The amount comes before the condition.");
    const value = verb === "stop" ? undefined : this.either();
    const condition = this.take("if") && this.either();
    if (verb === "stop" && !condition && this.next.kind !== "end")
      throw this.unexpected('Write "stop", or "stop if …".');
    return this.ended({ verb, name: first.text, column: first.column, value, condition });
  }

  private startsWith(words: string): boolean {
    return words.split(" ").every((word, i) => this.tokens[i]?.text === word);
  }

  private ended<Read>(read: Read): Read {
    if (this.next.kind === "end") return read;
    if (this.next.text === ")") throw this.unexpected('Remove it, or add the "(" that it closes.');
    throw this.unexpected(this.operatorRemedy());
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private take(...signs: string[]): Token | undefined {
    return signs.includes(this.next.text) ? this.tokens[this.position++] : undefined;
  }

  private unexpected(remedy: string): MlmcError {
    const { kind, text, column } = this.next;
    const problem = kind === "end" ? "the formula ends too soon" : `unexpected ${quote(text)}`;
    return formulaError(this.field, column, problem, remedy);
  }

  private operatorRemedy(): string {
    if (this.next.text === "=") return 'Write "==" to compare.';
    if (this.next.text === ",") return "Write decimals with a point.";
    if (DIFFERENTIAL.test(this.next.text)) return LEAVE_OUT;
    if (this.next.text === "else") return "Give each case a line of its own, with its own condition.";
    if (this.next.text === "%") return "Write 5 % as 0.05.";
    if (this.next.text === "&" || this.next.text === "|") return 'Write "and" or "or".';
    return "Join terms with an operator: + - * / ^ or a comparison.";
  }

  private either(): Syntax {
    return this.chain(["or"], () => this.chain(["and"], () => this.negated()));
  }

  private negated(): Syntax {
    const words: Token[] = [];
    while (this.next.text === "not" && !this.ownNames.has("not")) words.push(this.tokens[this.position++]);
    return words.reduceRight((tree, word) => call({ ...word, text: "(not)" }, tree), this.comparison());
  }

  private comparison(): Syntax {
    const left = this.sum();
    const sign = this.take(...COMPARISONS);
    if (!sign) return left;
    const tree = call(sign, left, this.sum());
    if (COMPARISONS.includes(this.next.text))
      throw this.unexpected("Write a < b < c as (a < b) and (b < c).");
    return tree;
  }

  private sum(): Syntax {
    return this.chain(["+", "-"], () => this.chain(["*", "/"], () => this.signed()));
  }

  private chain(signs: string[], operand: () => Syntax): Syntax {
    let tree = operand();
    for (let sign = this.take(...signs); sign; sign = this.take(...signs)) tree = call(sign, tree, operand());
    return tree;
  }

  private signed(): Syntax {
    if (this.nesting++ > LIMITS.formulaNesting) {
      const problem = `more than ${LIMITS.formulaNesting} levels of nesting`;
      throw formulaError(this.field, this.next.column, problem, "Simplify the formula.");
    }
    const sign = this.take("-", "+");
    const tree = sign ? this.signed() : this.power();
    this.nesting--;
    return sign?.text === "-" ? call({ ...sign, text: "(-)" }, tree) : tree;
  }

  private power(): Syntax {
    const base = this.atom();
    const sign = this.take("^", "**");
    return sign ? call({ ...sign, text: "pow" }, base, this.signed()) : base;
  }

  private atom(): Syntax {
    const token = this.next;
    if (this.take("(")) return this.closed(this.either());
    if (token.kind !== "number" && token.kind !== "name") {
      throw this.unexpected('A number, a name or "(" belongs here.');
    }
    this.position++;
    if (token.kind === "number") return { kind: "number", value: Number(token.text), column: token.column };
    if (!this.take("(")) return { kind: "name", name: token.text, column: token.column };
    const args = [this.either()];
    while (this.take(",")) args.push(this.either());
    return this.closed(call(token, ...args));
  }

  private closed(tree: Syntax): Syntax {
    if (this.take(")")) return tree;
    throw this.unexpected(this.next.kind === "end" ? 'Add the missing ")".' : this.operatorRemedy());
  }
}

function verbRemedy(first: Token, second?: Token): string {
  if (first.text === "if") return 'The condition comes last, as in "pay 1 if S > 100".';
  if (first.kind === "name" && "+-*/".includes(second?.text || " "))
    return `Write "${first.text} = ${first.text} ${second?.text} …".`;
  const nearest = nearestName(first.text, VERBS);
  return nearest
    ? `Did you mean "${nearest}"?`
    : `A line is "NAME = …", or begins with one of: ${VERBS.join(", ")}.`;
}

function call({ text, column }: Token, ...args: Syntax[]): Syntax {
  return { kind: "call", name: text, args, column };
}

function parserOf(text: string, field: string, ownNames: Names): Parser {
  if (text.length > LIMITS.formulaLength) {
    const problem = `the formula passes its limit of ${LIMITS.formulaLength} characters`;
    throw formulaError(field, LIMITS.formulaLength + 1, problem, "Shorten it.");
  }
  return new Parser(tokenize(text), field, ownNames);
}

export function parseSyntax(text: string, field: string, ownNames: Names): Syntax {
  return parserOf(text, field, ownNames).formula();
}

export function parseLineSyntax(text: string, field: string, ownNames: Names): LineSyntax {
  return parserOf(text, field, ownNames).line();
}

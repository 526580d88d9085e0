import { createScanner, printParseErrorCode, visit } from "jsonc-parser";
import { MlmcError } from "./errors.ts";

/** Far deeper than any job, and far shallower than the stack. */
const DEEPEST = 64;

const PROBLEMS: Record<string, string> = {
  InvalidNumberFormat: "this is not a number",
  UnexpectedEndOfNumber: "this number lacks a digit",
  PropertyNameExpected: "a key in double quotes is expected",
  ValueExpected: "a value is expected",
  ColonExpected: "a colon is expected",
  CommaExpected: "a comma is expected",
  CloseBraceExpected: "a closing } is expected",
  CloseBracketExpected: "a closing ] is expected",
  UnexpectedEndOfComment: "this comment lacks its closing */",
  UnexpectedEndOfString: "this text lacks its closing quote",
  InvalidCharacter: "this text holds a tab or another control character",
  InvalidEscapeCharacter: "a backslash in text must be doubled",
  InvalidUnicode: "\\u must be followed by four hexadecimal digits",
};

/** Text that is not JSON, or that gives a key twice. */
export class JsonError extends MlmcError {
  /** The place and the fault, such as "line 2, column 5: a comma is expected". */
  readonly detail: string;

  constructor(
    text: string,
    /** Where in the text the fault starts. */
    readonly offset: number,
    problem: string,
  ) {
    const before = text.slice(0, offset).split("\n");
    const detail = `line ${before.length}, column ${before[before.length - 1].length + 1}: ${problem}`;
    super("invalid-file", `Invalid JSON at ${detail}.`);
    this.detail = detail;
  }
}

function strayWord(word: string): string {
  if (/^\s/.test(word)) return "this is a special space, as pasted from a web page; type a plain one";
  const remedy = 'text and keys go in straight double quotes ("), and numbers are written as 0.2';
  return `${word.slice(0, 24)} is not JSON; ${remedy}`;
}

/** Sound JSON without its comments and trailing commas. */
function strictOf(text: string): string {
  const scanner = createScanner(text, true);
  const tokens: string[] = [];
  for (scanner.scan(); scanner.getTokenLength() > 0; scanner.scan()) {
    const token = text.slice(scanner.getTokenOffset(), scanner.getPosition());
    if ((token === "]" || token === "}") && tokens.at(-1) === ",") tokens.pop();
    tokens.push(token);
  }
  return tokens.join("");
}

/**
 * JSON.parse, but it takes comments and trailing commas, its errors have a line and a column, and a key given twice
 * does not silently lose a value.
 * `source` is what messages call the text: a file may hold a list of jobs, and an editor holds one job.
 */
export function parseJson(text: string, source: "file" | "job"): unknown {
  function refuse(offset: number, problem: string): never {
    throw new JsonError(text, offset, problem);
  }
  const remedy = source === "file" ? " (several jobs go in a list: [job, job])" : "";
  const problems: typeof PROBLEMS = {
    ...PROBLEMS,
    EndOfFileExpected: `the ${source} should end here${remedy}`,
  };
  const open: Set<string>[] = [];
  const enter = (offset: number) => {
    if (open.push(new Set()) > DEEPEST) refuse(offset, "the brackets are nested too deeply for a job");
  };
  const leave = () => void open.pop();
  visit(
    text,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, offset) {
        const keys = open[open.length - 1];
        if (keys.has(key))
          refuse(offset, `the key ${JSON.stringify(key.slice(0, 40))} is given twice; remove one`);
        keys.add(key);
      },
      onError(code, offset, length) {
        const problem = problems[printParseErrorCode(code)] ?? strayWord(text.slice(offset, offset + length));
        refuse(
          offset,
          offset < text.trimEnd().length ? problem : `the ${source} ends before its brackets are closed`,
        );
      },
    },
    { allowTrailingComma: true },
  );
  return JSON.parse(strictOf(text));
}

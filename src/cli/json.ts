import { printParseErrorCode, visit } from "jsonc-parser";
import { MlmcError } from "../node.ts";

/** Far deeper than any job, and far shallower than the stack. */
const DEEPEST = 64;

const PROBLEMS: Record<string, string> = {
  InvalidNumberFormat: "this is not a number",
  UnexpectedEndOfNumber: "this number lacks a digit",
  PropertyNameExpected: "a key in double quotes is expected (no comma may follow the last entry)",
  ValueExpected: "a value is expected (no comma may follow the last entry)",
  ColonExpected: "a colon is expected",
  CommaExpected: "a comma is expected",
  CloseBraceExpected: "a closing } is expected",
  CloseBracketExpected: "a closing ] is expected",
  EndOfFileExpected: "the file should end here (several jobs go in a list: [job, job])",
  InvalidCommentToken: "JSON has no comments",
  UnexpectedEndOfComment: "JSON has no comments",
  UnexpectedEndOfString: "this text lacks its closing quote",
  InvalidCharacter: "this text holds a tab or another control character",
  InvalidEscapeCharacter: "a backslash in text must be doubled",
  InvalidUnicode: "\\u must be followed by four hexadecimal digits",
};

function strayWord(word: string): string {
  if (/^\s/.test(word)) return "this is a special space, as pasted from a web page; type a plain one";
  const remedy = 'text and keys go in straight double quotes ("), and numbers are written as 0.2';
  return `${word.slice(0, 24)} is not JSON; ${remedy}`;
}

/** JSON.parse, but its errors have a line and a column, and a key given twice does not silently lose a value. */
export function parseJson(text: string): unknown {
  function refuse(offset: number, problem: string): never {
    const before = text.slice(0, offset).split("\n");
    const column = before[before.length - 1].length + 1;
    throw new MlmcError(
      "invalid-file",
      `Invalid JSON at line ${before.length}, column ${column}: ${problem}.`,
    );
  }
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
        const problem = PROBLEMS[printParseErrorCode(code)] ?? strayWord(text.slice(offset, offset + length));
        refuse(
          offset,
          offset < text.trimEnd().length ? problem : "the file ends before its brackets are closed",
        );
      },
    },
    { disallowComments: true },
  );
  return JSON.parse(text);
}

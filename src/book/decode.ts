import { MlmcError } from "../base/errors.ts";

const ZIP = [0x50, 0x4b, 3, 4];
const SIGNATURES: [number[], string][] = [
  [ZIP, 'is a workbook or a zip archive, not text. Read an .xlsx with openBook, or save it as "CSV UTF-8".'],
  [
    [0xd0, 0xcf, 0x11, 0xe0],
    "is an old Excel workbook (.xls), or has a password. Save it as a plain .xlsx, or as CSV.",
  ],
  [[0x1f, 0x8b], "is compressed with gzip. Unpack it first."],
  [[0xff, 0xfe, 0, 0], "is in UTF-32. Save it as UTF-8."],
  [[0, 0, 0xfe, 0xff], "is in UTF-32. Save it as UTF-8."],
];

export function invalidFile(message: string): MlmcError {
  return new MlmcError("invalid-file", message);
}

function startsWith(bytes: Uint8Array, signature: number[]): boolean {
  return signature.every((byte, i) => bytes[i] === byte);
}

export function isArchive(data: unknown): data is Uint8Array {
  return ArrayBuffer.isView(data) && startsWith(data as Uint8Array, ZIP);
}

/** Without a byte-order mark, UTF-16 shows in the zero byte beside each ASCII letter. */
function utf16Of(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  if (startsWith(bytes, [0xfe, 0xff])) return "utf-16be";
  const start = bytes.subarray(0, 512);
  const hasZeros = (side: number) =>
    start.filter((byte, i) => byte === 0 && i % 2 === side).length > start.length / 4;
  return hasZeros(1) ? "utf-16le" : hasZeros(0) ? "utf-16be" : undefined;
}

function decodeBytes(bytes: Uint8Array): { text: string; encoding: string } {
  const refusal = SIGNATURES.find(([signature]) => startsWith(bytes, signature));
  if (refusal) throw invalidFile(`The file ${refusal[1]}`);
  const utf16 = utf16Of(bytes);
  if (utf16) return { text: new TextDecoder(utf16).decode(bytes), encoding: utf16 };
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  // Accented letters in Windows-1252 are almost never valid UTF-8. So if at least half of the characters beyond
  // ASCII are valid, the file is UTF-8 with a few bad bytes.
  const beyondAscii = text.includes("\ufffd") ? text.replace(/\p{ASCII}+/gu, "") : "";
  const valid = beyondAscii.replaceAll("\ufffd", "").length;
  if (2 * valid >= beyondAscii.length || text.startsWith("\ufeff")) return { text, encoding: "utf-8" };
  // Without `stream`, some versions of Node decode Latin-1 instead, and lose € and the curly quotes.
  const encoding = "windows-1252";
  return { text: new TextDecoder(encoding).decode(bytes, { stream: true }), encoding };
}

/** A file's text, with "\n" between its lines, whatever it was saved in. */
export function decode(data: Uint8Array | string) {
  if (typeof data !== "string" && !ArrayBuffer.isView(data)) {
    throw invalidFile("The file must be given as a string or a Uint8Array.");
  }
  const { text, encoding } = typeof data === "string" ? { text: data, encoding: "utf-8" } : decodeBytes(data);
  if (text.includes("\0")) throw invalidFile("The file is not text. Save it as JSON or CSV, in UTF-8.");
  if (text.trim() === "") throw invalidFile("The file is empty.");
  // DOS programs end a file with Ctrl-Z.
  const body = text.endsWith("\x1a") ? text.slice(0, -1) : text;
  return {
    text: body.replace(/^\ufeff+/, "").replace(/\r\r?\n|\r/g, "\n"),
    isPlainUtf8: encoding === "utf-8" && !text.startsWith("\ufeff"),
    isLegacy: encoding === "windows-1252",
    // Western words have no long runs of accents; Cyrillic or Chinese, misread, has little else.
    looksGarbled: encoding === "windows-1252" ? /\P{ASCII}{4}/u.test(text) : text.includes("\ufffd"),
  };
}

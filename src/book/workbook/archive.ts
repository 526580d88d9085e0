// A workbook is a zip archive of XML files, which are called its parts.

import { unzipSync } from "fflate";
import { Parser } from "saxen";
import { MlmcError } from "../../base/errors.ts";
import { invalidFile } from "../decode.ts";

/** Of all the parts that are read. A book of the most rows, with 20 columns, unpacks to about 200 MB. */
export const MOST_UNPACKED_BYTES = 400e6;

export function damaged(): MlmcError {
  return invalidFile(
    "The workbook is damaged. Save it again from the spreadsheet, or save the sheet as CSV.",
  );
}

export interface Visitor {
  /** Names come without their namespace. */
  open?(name: string, attribute: (name: string) => string | undefined): void;
  text?(text: string): void;
  close?(name: string): void;
}

const local = (name: string) => name.slice(name.indexOf(":") + 1);

export class Archive {
  private unpacked = 0;

  constructor(private readonly bytes: Uint8Array) {}

  /** False if there is no such part. */
  visit(path: string | undefined, { open, text, close }: Visitor): boolean {
    const part = path && this.unpack(path);
    if (!part) return false;
    const parser = new Parser();
    parser.on("openTag", (name, attributesOf, decode) =>
      open?.(local(name), (wanted) => {
        const attributes = attributesOf();
        const value =
          attributes[wanted] ?? Object.entries(attributes).find(([key]) => local(key) === wanted)?.[1];
        return value && decode(value);
      }),
    );
    parser.on("text", (raw, decode) => text?.(decode(raw)));
    parser.on("cdata", (raw) => text?.(raw));
    parser.on("closeTag", (name) => close?.(local(name)));
    parser.on("error", () => {
      throw damaged();
    });
    parser.parse(new TextDecoder().decode(part));
    return true;
  }

  /** fflate unpacks into a buffer of the size that the archive states, so a false size cannot pass the limit. */
  private unpack(path: string): Uint8Array | undefined {
    const filter = ({ name, originalSize }: { name: string; originalSize: number }) => {
      if (name.replaceAll("\\", "/").toLowerCase() !== path.toLowerCase()) return false;
      this.unpacked += originalSize;
      if (this.unpacked <= MOST_UNPACKED_BYTES) return true;
      throw invalidFile(
        `The workbook unpacks to more than ${MOST_UNPACKED_BYTES / 1e6} MB. Split it, or save the sheet as CSV.`,
      );
    };
    try {
      return Object.values(unzipSync(this.bytes, { filter }))[0];
    } catch (error) {
      throw error instanceof MlmcError ? error : damaged();
    }
  }
}

const INPUT_ERROR_CODES = [
  "invalid-job",
  "invalid-formula",
  "invalid-method",
  "invalid-option",
  "invalid-file",
] as const;

export type ErrorCode =
  | (typeof INPUT_ERROR_CODES)[number]
  | "invalid-operation"
  | "no-gpu"
  | "self-test-failed"
  | "device-lost"
  | "out-of-memory"
  | "shader-error"
  | "lost-samples"
  | "worker-failed"
  | "queue-failed"
  | "engine-destroyed";

interface ErrorDetails {
  field?: string;
  column?: number;
  cause?: unknown;
}

/** Every failure that the library foresees. The message names the cause and a remedy. */
export class MlmcError extends Error {
  override readonly name = "MlmcError";
  readonly code: ErrorCode;
  /** The key at fault, such as `model.volatility` or `model.diffusion.S[0]`. The message starts with it. */
  readonly field?: string;
  /** Where in the formula at `field` the fault lies, from 1. */
  readonly column?: number;

  constructor(code: ErrorCode, message: string, { field, column, cause }: ErrorDetails = {}) {
    super(field ? `${field}: ${message}` : message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.field = field;
    this.column = column;
  }

  /** True when the input must change; false when the run or the machine failed. */
  get isBadInput(): boolean {
    return INPUT_ERROR_CODES.some((code) => code === this.code);
  }
}

export function invalidJob(field: string, message: string): MlmcError {
  return new MlmcError("invalid-job", message, { field });
}

export function invalidMethod(key: string, message: string): MlmcError {
  return new MlmcError("invalid-method", message, { field: `method.${key}` });
}

/** An error as plain data, which can go into JSON or from one thread to another. */
export function plainError({ code, message, field }: Pick<MlmcError, "code" | "message" | "field">) {
  return { code, message, ...(field && { field }) };
}

/** For a `catch` that handles only the library's own errors. Anything else is a bug, and is thrown again. */
export function foreseen(error: unknown): MlmcError {
  if (error instanceof MlmcError) return error;
  throw error;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

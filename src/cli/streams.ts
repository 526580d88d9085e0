const { stdout, stderr } = process;

// `print` handles a failed write in its callback. Without a listener here, Node would also throw it.
stdout.on("error", () => {});
stderr.on("error", () => {});

/** What a terminal obeys and does not show, apart from tabs and line feeds. */
const CONTROLS = /(?![\t\n])[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu;

/** Writes each control character as JSON does, so JSON keeps its meaning. */
export function escaped(text: string): string {
  return text.replace(CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Users' text as people may read it: escaped, and on one line. */
export function printable(text: string): string {
  return escaped(text.replace(/[\t\r\n]+/g, " "));
}

/** Shows a line that the next one replaces. Does nothing unless standard error is a terminal. */
export function showStatus(line: string): void {
  if (!stderr.isTTY || process.env.TERM === "dumb") return;
  stderr.write(`\r${printable(line).slice(0, (stderr.columns || 80) - 1)}\x1b[K`);
}

/** A queue's URL that is given in the wrong place comes back in an error, as a file or an unknown flag. */
export function withoutPassword(text: string): string {
  return text.replace(/(rediss?:\/\/).*@/gi, "$1");
}

export function notify(line: string): void {
  showStatus("");
  stderr.write(`${withoutPassword(printable(line))}\n`);
}

/**
 * Writes to standard output, at the reader's pace. A reader that has left, as `head` does, is no error.
 * CSV has no escapes, and so keeps its control characters unless a terminal would get them.
 */
export async function print(parts: string | Iterable<string>): Promise<void> {
  for (const part of typeof parts === "string" ? [parts] : parts) {
    const error = await new Promise<NodeJS.ErrnoException | null | undefined>((done) =>
      stdout.write(stdout.isTTY ? escaped(part) : part, done),
    );
    if (error?.code === "EPIPE") return;
    if (error) throw new Error(`The output could not be written (${error.message}).`);
  }
}

export function printJson(value: unknown, write = print): Promise<void> {
  return write(`${escaped(JSON.stringify(value, null, 2))}\n`);
}

/** One entry a line, and piece by piece, as a large book's JSON is longer than a string can be. */
export function printJsonList(list: unknown[], write = print): Promise<void> {
  function* parts() {
    yield "[";
    for (const [i, entry] of list.entries()) yield `${i > 0 ? "," : ""}\n${escaped(JSON.stringify(entry))}`;
    yield "\n]\n";
  }
  return write(parts());
}

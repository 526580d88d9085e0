/** Edits from one word to the other; swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => [i]);
  for (let j = 1; j <= b.length; j++) rows[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const replace = rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const swap = swapped ? rows[i - 2][j - 2] + 1 : replace;
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, replace, swap);
    }
  }
  return rows[a.length][b.length];
}

/** The known name that `word` most likely misspells or abbreviates, if one is close. */
export function nearestName(word: string, known: readonly string[]): string | undefined {
  const typed = word.toLowerCase().slice(0, 64);
  let nearest: string | undefined;
  let least = Math.max(1, Math.floor(typed.length / 3)) + 0.5;
  for (const name of known) {
    const candidate = name.toLowerCase().slice(0, 64);
    const abbreviates = typed.length >= 3 && candidate.startsWith(typed);
    const distance = Math.min(editDistance(typed, candidate), abbreviates ? 1.25 : Infinity);
    if (distance < least) [nearest, least] = [name, distance];
  }
  return nearest;
}

/** The remedy for an unknown name, as a sentence. */
export function suggest(word: string, known: readonly string[]): string {
  const nearest = nearestName(word, known);
  if (nearest) return `Did you mean "${nearest}"?`;
  return `Use one of: ${known.slice(0, 24).join(", ")}${known.length > 24 ? ", …" : "."}`;
}

/** A user's value as it appears in a message: short, and on one line. */
export function quote(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object" && value !== null) return "an object";
  if (typeof value !== "string") return typeof value === "function" ? "a function" : String(value);
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
}

// Numbers as the command line and the app show them, in plain ASCII.

export function count(amount: number): string {
  return Math.round(amount).toLocaleString("en-US");
}

export function scientific(value: number): string {
  return value === 0 ? "0" : value.toExponential(3);
}

/** At most this many digits, with no trailing zeros. */
export function rounded(value: number, digits = 2): string {
  const short = Number(value.toPrecision(digits));
  return short !== 0 && Math.abs(short) < 1e-4 ? short.toExponential() : String(short);
}

/** At least this many digits, trailing zeros included, so that a figure keeps its width as it changes. */
export function significant(value: number, digits: number): string {
  if (value === 0) return "0";
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e6) return value.toExponential(digits - 1).replace("e+", "e");
  return size >= 10 ** digits - 0.5 ? value.toFixed(0) : value.toPrecision(digits);
}

/** An error, to two digits. */
export function margin(error: number): string {
  return error >= 1e-6 && error < 99 ? error.toPrecision(2) : rounded(error);
}

/** A value down to the second digit of its error. */
export function toError(value: number, error: number): string {
  const decimals = 1 - Math.floor(Math.log10(error));
  const digits = decimals + 1 + Math.floor(Math.log10(Math.abs(value)));
  if (error === 0 || digits > 10) return rounded(value, 10);
  return decimals > 10 ? rounded(value, Math.max(digits, 1)) : value.toFixed(Math.max(decimals, 0));
}

export function withMargin(value: number, error: number): string {
  return `${toError(value, error)} ± ${margin(error)}`;
}

const TIME_UNITS = [
  { name: "years", symbol: "years", seconds: 31_557_600 },
  { name: "days", symbol: "days", seconds: 86_400 },
  { name: "hours", symbol: "h", seconds: 3600 },
  { name: "minutes", symbol: "min", seconds: 60 },
];

/** The largest unit that fits twice into a time. Undefined under two minutes. */
function unitOf(time: number) {
  return TIME_UNITS.find(({ seconds }) => time >= 2 * seconds);
}

/** For a sentence or a report: "0.12 s", "2.5 hours". */
export function duration(seconds: number): string {
  const unit = unitOf(seconds);
  return unit ? `${rounded(seconds / unit.seconds)} ${unit.name}` : `${rounded(seconds)} s`;
}

/** For a narrow place: "120 ms", "3 h". */
export function shortDuration(seconds: number): string {
  const unit = unitOf(seconds);
  if (unit) return `${count(seconds / unit.seconds)} ${unit.symbol}`;
  return seconds < 0.9995
    ? `${Math.round(1000 * seconds)} ms`
    : `${seconds.toFixed(seconds < 9.95 ? 1 : 0)} s`;
}

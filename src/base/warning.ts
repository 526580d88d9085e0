type KnownCode =
  | "already-touched"
  | "bias-not-falling"
  | "biased-bridge"
  | "blow-up"
  | "brief-condition"
  | "exercise-policy"
  | "exercise-style"
  | "few-paths-paid"
  | "gpu-not-trusted"
  | "greek-step"
  | "heavy-tails"
  | "high-kurtosis"
  | "inconsistent"
  | "interrupted"
  | "kernel-on-cpu"
  | "looks-like-date"
  | "looks-like-days"
  | "looks-like-fraction"
  | "looks-like-percent"
  | "max-level"
  | "max-seconds"
  | "negative-root"
  | "no-position"
  | "not-discounted"
  | "other-sheets"
  | "past-dates"
  | "short-schedule"
  | "pilot-extended"
  | "precision"
  | "ragged-rows"
  | "rho-of-discounting"
  | "scheme-at-boundary"
  | "slow-decay"
  | "thousands-separator"
  | "unknown-column"
  | "unknown-encoding"
  | "unread-cell"
  | "unstable-levels";

/** A doubt about a result, with its remedy. docs/accuracy.md lists the codes. */
export interface Warning {
  /** Later versions may add codes, so any text has this type. */
  code: KnownCode | (string & {});
  message: string;
}

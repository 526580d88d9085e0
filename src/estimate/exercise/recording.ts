/** What a path records at each date to exercise; the regressors follow. Amounts are discounted to now. */
export const FIELDS = {
  /** Above 0 if the right can be exercised. */
  isOpen: 0,
  paid: 1,
  amount: 2,
  /** The gains so far of a hedge: they have the mean 0, and explain much of the payments' noise. */
  hedge: 3,
  regressors: 4,
};

/** One date of one right, over all the paths. */
export interface ExerciseDate {
  right: number;
  side: 1 | -1;
  time: number;
  /** The span at whose end it comes; -1 for now. */
  span: number;
  /** A column for each field. */
  fields: Float32Array[];
}

/** Paths on which no right is exercised. */
export interface Recording {
  paths: number;
  /** In order of time. */
  dates: ExerciseDate[];
  /** At the end of each path. */
  paid: Float32Array;
  hedge: Float32Array;
  /** Tells the paths into two independent halves. */
  halfOf(path: number): number;
}

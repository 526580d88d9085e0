/** What a path records on each date of exercise; the regressors follow. Amounts are discounted to now. */
export const FIELDS = {
  /** Above 0 if the right can be exercised. */
  isOpen: 0,
  amount: 1,
  /** For a right at any time: what the amount loses in a year by waiting. */
  costOfWaiting: 2,
  /** From here on, these are also recorded at the path's end. */
  paid: 3,
  /** The random moves so far of the first regressor, and the sum of their variances. They make martingales to hedge with. */
  moves: 4,
  variance: 5,
  regressors: 6,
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
  /** The first so many start where the job does. The others start far from it, to reach decisions that are rare. */
  fromSpot: number;
  /** In order of time. */
  dates: ExerciseDate[];
  /** The fields at the end of each path. */
  end: Float32Array[];
}

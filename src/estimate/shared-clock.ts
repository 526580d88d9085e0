/**
 * The clock for `maxSeconds`. Jobs under way take turns on the back end, so with n of them it runs n times slower
 * than the wall's: what passes on it is one job's own share. In milliseconds.
 */
export class SharedClock {
  private jobs = 0;
  private time = 0;
  private lastRead = 0;

  constructor(private readonly wallTime = () => performance.now()) {}

  readonly now = (): number => {
    const wall = this.wallTime();
    this.time += (wall - this.lastRead) / Math.max(this.jobs, 1);
    this.lastRead = wall;
    return this.time;
  };

  async during<T>(job: () => Promise<T>): Promise<T> {
    this.count(1);
    try {
      return await job();
    } finally {
      this.count(-1);
    }
  }

  private count(change: number): void {
    this.now();
    this.jobs += change;
  }
}

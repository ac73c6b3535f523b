import { setTimeout as sleep } from 'node:timers/promises';

/** One run, which checks its own answer and returns the seconds that count. */
export type Contender = () => Promise<number>;

// NumPy's BLAS threads spin for a while after a call, and would slow whoever ran next.
const settleMilliseconds = 250;

export function median(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)];
}

export const mean = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

export const geometricMean = (values: readonly number[]): number =>
  Math.exp(mean(values.map(Math.log)));

export async function timed<Result>(
  work: () => Result | Promise<Result>,
): Promise<{ seconds: number; result: Result }> {
  const start = performance.now();
  const result = await work();
  return { seconds: (performance.now() - start) / 1000, result };
}

/** For work that has no answer to check. */
export const timing =
  (work: () => unknown): Contender =>
  async () =>
    (await timed(work)).seconds;

// A run of this many seconds needs no warm-up, and three of it suffice. One does, of the longest.
const [longSeconds, longestSeconds] = [2, 15];

function runsWanted([first = 0]: readonly number[], rounds: number): number {
  if (first > longestSeconds) return 1;
  return first > longSeconds ? 3 : rounds + 1;
}

/** Interleaves the contenders. A time is the median of `rounds` runs after a warm-up, or of fewer long ones. */
export async function race<Name extends string>(
  contenders: Record<Name, Contender>,
  rounds = 5,
): Promise<Record<Name, number>> {
  const entries = Object.entries<Contender>(contenders).map(([name, run]) => ({
    name,
    run,
    times: [] as number[],
  }));
  for (let round = 0; round <= rounds; round++) {
    for (const { run, times } of entries) {
      if (times.length >= runsWanted(times, rounds)) continue;
      await sleep(settleMilliseconds);
      // A short run is timed straight after another, when its threads are awake and spread out.
      if (times[0] < 0.3) await run();
      times.push(await run());
    }
  }
  return Object.fromEntries(
    entries.map(({ name, times }) => [name, median(times.slice(times[0] > longSeconds ? 0 : 1))]),
  ) as Record<Name, number>;
}

import { setTimeout as sleep } from 'node:timers/promises';

/** One run, which checks its own answer and returns the seconds that count. */
export type Contender = () => Promise<number>;

// NumPy's BLAS threads spin for a while after a call, and would slow whoever ran next.
const settleMilliseconds = 250;

export function median(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)];
}

export async function timed<Result>(
  work: () => Result | Promise<Result>,
): Promise<{ seconds: number; result: Result }> {
  const start = performance.now();
  const result = await work();
  return { seconds: (performance.now() - start) / 1000, result };
}

/** Interleaves the contenders: one warm-up, then the median of five runs, or three if over 10 s. */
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
      if (round > 3 && times[0] > 10) continue;
      await sleep(settleMilliseconds);
      // A short run is timed straight after another, when its threads are awake and spread out.
      if (times[0] < 1) await run();
      times.push(await run());
    }
  }
  return Object.fromEntries(
    entries.map(({ name, times }) => [name, median(times.slice(1))]),
  ) as Record<Name, number>;
}

// What a host process feels while six large fits run in it.
import { readFile } from 'node:fs/promises';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { fitRfda, type RfdaModel } from 'fisher-sketch';
import { type Matrix, rowRange } from '../../dist/core/matrix.js';
import type { Row, Suite } from '../suite.js';
import { median, timed } from '../timing.js';
import { denseWorkload } from '../workloads.js';

async function observe(
  name: string,
  load: () => Promise<unknown>,
  model: RfdaModel,
  rows: Matrix,
): Promise<Row> {
  const delay = monitorEventLoopDelay({ resolution: 1 });
  const reads: number[] = [];
  const predictions: number[] = [];
  delay.enable();
  const running = load().then(() => true);
  do {
    reads.push(1000 * (await timed(() => readFile(new URL(import.meta.url)))).seconds);
    predictions.push(1000 * (await timed(() => model.predict(rows))).seconds);
  } while (!(await Promise.race([running, sleep(5, false)])));
  delay.disable();
  return {
    load: name,
    'longest stall (ms)': delay.max / 1e6,
    'file read (ms)': median(reads),
    'slowest read (ms)': Math.max(...reads),
    'predict 8 rows (ms)': median(predictions),
  };
}

async function abortLatency(X: Matrix, y: Int32Array): Promise<number> {
  const waits: number[] = [];
  for (let after = 20; after < 500; after += 60) {
    const controller = new AbortController();
    const running = fitRfda(X, y, { signal: controller.signal }).catch(() => undefined);
    await sleep(after);
    controller.abort();
    waits.push((await timed(() => running)).seconds);
  }
  return 1000 * Math.max(...waits);
}

export const suite: Suite = {
  slow: true,
  async run() {
    const { X, y } = await denseWorkload(2000, 100_000, 10);
    const model = await fitRfda(X, y);
    const some = rowRange(X, 0, 8);
    const sixFits = (): Promise<unknown> =>
      Promise.all(Array.from({ length: 6 }, () => fitRfda(X, y)));
    const rows = [
      await observe('none', () => sleep(2000), model, some),
      await observe('six fits of 2,000×100,000', sixFits, model, some),
    ];
    return [
      {
        title: 'The host during fits',
        rows,
        highlights: [
          {
            what: "The event loop's longest stall under six fits of 2,000×100,000",
            column: 'longest stall (ms)',
            unit: ' ms',
            rows: rows.slice(1),
            atMost: 20,
          },
        ],
      },
      {
        title: 'Aborting a fit of 2,000×100,000',
        rows: [{ 'longest wait (ms)': await abortLatency(X, y) }],
      },
    ];
  },
};

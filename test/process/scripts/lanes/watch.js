// Sees the lanes from outside: Node.js announces each worker thread that a thread starts.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { trainBatch } from 'fisher-sketch';
import { loadAddon } from '../../../../dist/backend/native-engine.js';
import { dataSet } from '../common.js';

export const lanes = new Set();
export const seen = { started: 0, models: 0 };

process.on('worker', (worker) => {
  seen.started++;
  worker.on('message', (message) => {
    lanes.add(worker);
    if (message.state) seen.models++;
  });
  worker.on('exit', () => lanes.delete(worker));
});

export const small = dataSet(40, 2000);

/** A small job that never ends by itself. `running` resolves once a lane computes it. */
export function endlessJob(id, { X, y } = small, more = {}) {
  let onProgress;
  const running = new Promise((resolve) => {
    onProgress = ({ fraction }) => fraction > 0.01 && resolve();
  });
  const options = { solver: 'pcg', iterations: 1e6, onProgress, ...more };
  return { job: { id, X, y, options }, running };
}

export async function collect(results) {
  const all = [];
  for await (const result of results) all.push(result);
  return all;
}

export async function until(condition) {
  while (!condition()) await sleep(5);
}

/** Runs batches until so many lanes are ready. */
export async function warmUp(count = 2) {
  const jobs = Array.from({ length: 8 }, (_, id) => ({ id, ...small }));
  while (lanes.size < count) await collect(trainBatch(jobs));
}

/**
 * A job that waits long for a lane runs on the calling thread, so a slow machine changes where jobs
 * run. While the clock stands still no wait is long. Returns what starts it again.
 */
export function stopClock() {
  const now = performance.now();
  performance.now = () => now;
  return () => delete performance.now;
}

export const loansLeft = () => loadAddon().endLoan(0);

/** A stopped job's loans end only when its lane has let go of them. */
export async function assertNoLoans() {
  for (let tries = 0; tries < 1000 && loansLeft() > 0; tries++) await sleep(5);
  assert.equal(loansLeft(), 0, 'a loan was never ended');
}

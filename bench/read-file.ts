// Our side of peers/read_file.py: one read, in a process of its own so that its peak memory shows.
import { existsSync, readFileSync } from 'node:fs';
import { readDataset } from 'fisher-sketch';
import { timed } from './timing.js';

function peakBytes(): number {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return 1024 * Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? 0);
}

// Like the peer, load the reader's code before the clock starts.
await import('../dist/files/read-file.js');
const path = process.argv[2];
let [stall, lastTick] = [0, performance.now()];
function tick(): void {
  stall = Math.max(stall, (performance.now() - lastTick) / 1000);
  lastTick = performance.now();
}
const timer = setInterval(tick, 2);
const before = peakBytes();
const { seconds, result } = await timed(() =>
  readDataset(path, path.endsWith('.csv') ? { label: false } : {}),
);
tick();
clearInterval(timer);
const peak = peakBytes() - before;
let sum = 0;
for (let k = 0; k < result.X.data.length; k++) sum += result.X.data[k];
console.log(JSON.stringify({ seconds, peak, sum, stall }));

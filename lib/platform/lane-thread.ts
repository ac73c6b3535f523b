import { Worker } from 'node:worker_threads';
import { hasRoomForThread } from './address-space.js';
import { freeMemory } from './free-memory.js';
import { installation } from './installation.js';
import type { LaneListener, LaneThread } from './platform.js';

// A lane takes about 25 MB. The rest is left to the jobs.
const leastFreeBytes = 2 ** 28;
// LAPACK keeps large arrays on the stack. A small young generation frees a job's matrices while they are in the cache.
const resourceLimits = { stackSizeMb: 8, maxYoungGenerationSizeMb: 6 };

const listeners = new Set<LaneListener>();

function onExit(): void {
  for (const listener of listeners) listener.onExit();
}

function startWorker(): Worker | undefined {
  const file = installation()?.laneProgram;
  // In a sandbox such as Jest's, what a thread sends would not be of the sandbox's own classes.
  const isSandboxed =
    typeof structuredClone !== 'function' || !(structuredClone([]) instanceof Array);
  if (!file || isSandboxed || !hasRoomForThread() || freeMemory() < leastFreeBytes)
    return undefined;
  try {
    // What the program preloads, such as a monitoring agent, must not start again in each lane.
    const env = { ...process.env, NODE_OPTIONS: '' };
    return new Worker(file, { execArgv: [], env, resourceLimits, name: 'fisher-sketch lane' });
  } catch {
    return undefined;
  }
}

export function startLane(listener: LaneListener): LaneThread | undefined {
  const worker = startWorker();
  if (!worker) return undefined;
  let cause: unknown;
  const fail = (error: unknown): void => {
    cause = error;
    void worker.terminate();
  };
  worker.on('message', (message) => {
    listener.onMessage(message);
  });
  worker.on('error', fail).on('messageerror', fail);
  worker.once('exit', () => {
    listeners.delete(listener);
    if (listeners.size === 0) process.off('exit', onExit);
    listener.onEnd(cause);
  });
  if (listeners.size === 0) process.on('exit', onExit);
  listeners.add(listener);
  worker.unref();
  return {
    post(message) {
      worker.postMessage(message);
    },
    holdProcess(holds) {
      if (holds) worker.ref();
      else worker.unref();
    },
    end: () => void worker.terminate(),
  };
}

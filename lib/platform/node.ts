import { createHash } from 'node:crypto';
import { readSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import { findAddon } from './find-addon.js';
import { freeMemory } from './free-memory.js';
import { startLane } from './lane-thread.js';
import type { Platform } from './platform.js';

export const platform: Platform = {
  nextTurn: () => setImmediate(),
  freeMemory,
  heapBytes: () => getHeapStatistics().used_heap_size,
  setting: (name) => process.env[name],
  warn(message, about) {
    process.emitWarning(message, about);
  },
  sha256() {
    const hash = createHash('sha256');
    return { update: (bytes) => hash.update(bytes), hex: () => hash.digest('hex') };
  },
  loadAddon: findAddon,
  readAt: (file, bytes, position) => readSync(file, bytes, 0, bytes.length, position),
  startLinearSolver: async (signal) => (await import('./highs-thread.js')).startHighs(signal),
  startLane,
};

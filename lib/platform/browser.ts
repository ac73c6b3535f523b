import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { Unavailable, type Platform } from './platform.js';

// A page cannot ask what is free. This is about what one tab is granted on a desktop.
const assumedFreeBytes = 2 ** 32;

/** Through a message, since browsers hold a timer back for 4 ms. */
function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => {
      port1.close();
      resolve();
    });
    port1.start();
    port2.postMessage(undefined);
  });
}

export const platform: Platform = {
  nextTurn,
  freeMemory: () => assumedFreeBytes,
  heapBytes: () => undefined,
  setting: () => undefined,
  warn(message, { detail }) {
    console.warn(`${message}\n${detail}`);
  },
  sha256() {
    const hash = sha256.create();
    return { update: (bytes) => hash.update(bytes), hex: () => bytesToHex(hash.digest()) };
  },
  loadAddon() {
    throw new Unavailable('it needs Node.js');
  },
  readAt() {
    throw new Error('Reading a file needs Node.js');
  },
  startLinearSolver: () => Promise.reject(new Unavailable('it needs Node.js')),
  startLane: () => undefined,
};

import { readSystemFile } from './system-file.js';

// The limits of `ulimit -v` and `ulimit -d`, each with the counter that it is held against.
const limitsAndUses = [
  [/^Max address space +(\d+)/m, /^VmSize:\s+(\d+) kB/m],
  [/^Max data size +(\d+)/m, /^VmData:\s+(\d+) kB/m],
];

/** The bytes that the process may still map, whether it touches them or not. Usually infinite. */
export function freeAddressSpace(): number {
  const limits = readSystemFile('/proc/self/limits');
  const rooms = limitsAndUses.map(([limitPattern, usePattern]) => {
    const limit = limitPattern.exec(limits)?.[1];
    if (limit === undefined) return Infinity;
    return (
      Number(limit) - 1024 * Number(usePattern.exec(readSystemFile('/proc/self/status'))?.[1] ?? 0)
    );
  });
  return Math.max(0, Math.min(...rooms));
}

// V8 ends the whole process if it cannot reserve a new thread's heap and code.
const threadAddressBytes = 2 ** 30;

export function hasRoomForThread(): boolean {
  return freeAddressSpace() >= threadAddressBytes;
}

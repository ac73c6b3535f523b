import { readFileSync } from 'node:fs';
import { freemem, totalmem } from 'node:os';

function readIfThere(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

/** The bytes of file cache in a cgroup's memory.stat, of version 1 or 2. */
export function cachedBytes(stat: string): number {
  const lines = [...stat.matchAll(/^(?:in)?active_file (\d+)$/gm)];
  return lines.reduce((sum, [, bytes]) => sum + Number(bytes), 0);
}

/** What the machine has free, or the process's cgroup if that is less. */
export function freeMemory(): number {
  // macOS calls little of its memory free, and finds the rest when asked.
  const machine = process.platform === 'darwin' ? totalmem() : freemem();
  if (process.platform !== 'linux') return machine;
  const group = process.availableMemory();
  if (group >= machine) return machine;
  // Node.js counts a cgroup's file cache as used, though the kernel gives it up on demand.
  const path = /^0::(.*)$/m.exec(readIfThere('/proc/self/cgroup'))?.[1] ?? '';
  const stat = [path, '', '/memory']
    .map((folder) => readIfThere(`/sys/fs/cgroup${folder}/memory.stat`))
    .find(Boolean);
  return Math.min(machine, group + cachedBytes(stat ?? ''));
}

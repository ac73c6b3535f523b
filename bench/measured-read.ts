// One read of a file, in a process of its own so that its peak memory shows.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export interface Read {
  seconds: number;
  /** The growth of peak memory, in bytes. */
  peak: number;
  sum: number;
  /** The longest wait of the event loop, in seconds. Ours only. */
  stall: number;
}

/** Runs `script`, a file of this folder that reads `path` and prints its figures. */
export function readWith([program, ...flags]: string[], script: string, path: string): Read {
  const args = [...flags, fileURLToPath(new URL(script, import.meta.url)), path];
  return JSON.parse(execFileSync(program, args, { encoding: 'utf8' })) as Read;
}

export function readWithOurs(path: string): Read {
  return readWith([process.execPath, '--import', import.meta.resolve('tsx')], 'read-file.ts', path);
}

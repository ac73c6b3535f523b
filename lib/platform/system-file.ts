import { readFileSync } from 'node:fs';

/** The text of a file in /proc or /sys, or nothing where this system lacks it. */
export function readSystemFile(path: string): string {
  try {
    return readFileSync(path, 'latin1');
  } catch {
    return '';
  }
}

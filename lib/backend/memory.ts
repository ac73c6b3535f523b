import { platform } from '#platform';
import { type FisherSketchError, tooLarge } from '../core/errors.js';

// Asking the system takes longer than a small fit does, so small needs are taken on trust.
const negligibleBytes = 16 * 2 ** 20;

let configuredLimit: number | undefined;

export function setMemoryLimit(bytes: number | undefined): void {
  configuredLimit = bytes;
}

export function configuredMemoryLimit(): number | undefined {
  return configuredLimit;
}

/** The bytes that a call may allocate now. */
export function memoryLimit(): number {
  return configuredLimit ?? platform.freeMemory();
}

export function fitsInMemory(bytes: number): boolean {
  return (configuredLimit === undefined && bytes < negligibleBytes) || bytes <= memoryLimit();
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.max(0, Math.floor(Math.log10(bytes) / 3)));
  return `${Number((bytes / 1000 ** power).toPrecision(3))} ${['bytes', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export function outOfMemory(bytes: number, task: string, remedy: string): FisherSketchError {
  const source = configuredLimit === undefined ? 'the memory that is free' : 'memoryLimit';
  return tooLarge(
    `${task} needs about ${formatBytes(bytes)}, and the limit is ${formatBytes(memoryLimit())} (${source}). ` +
      `${remedy}, or raise the limit with configure({ memoryLimit }).`,
  );
}

/** Call before allocating. `task` starts a sentence, and `remedy` is one without its full stop. */
export function requireMemory(bytes: number, task: string, remedy: string): void {
  if (!fitsInMemory(bytes)) throw outOfMemory(bytes, task, remedy);
}

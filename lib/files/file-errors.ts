import util from 'node:util';
import { requireMemory } from '../backend/memory.js';
import { type ErrorCode, FisherSketchError } from '../core/errors.js';
import { check } from '../core/options.js';

export const filePath = check(
  'the path of a file',
  (value): value is string => typeof value === 'string' && value !== '' && !value.includes('\0'),
);

/** `where` is a file, with its line and column if they are known. */
export function badFile(where: string, problem: string, cause?: unknown): FisherSketchError {
  return new FisherSketchError('BAD_FILE', `${where}: ${problem}`, cause ? { cause } : undefined);
}

export function requireRoomToRead(file: string, bytes: number): void {
  requireMemory(bytes, `Reading ${file}`, 'Use a smaller file');
}

/** Gives the operating system's refusal a code and plain words. Other errors pass through. */
export function explainSystemError(
  error: unknown,
  action: 'read' | 'write',
  path: string,
  code: ErrorCode = 'BAD_FILE',
): unknown {
  if (!(error instanceof Error) || !('syscall' in error) || !('errno' in error)) return error;
  // Deno lacks this function.
  const known = (util as Partial<typeof util>).getSystemErrorMap?.();
  const [name, reason] = known?.get(Number(error.errno)) ?? ['', error.message];
  const plain = name === 'EISDIR' ? 'it is a folder' : reason;
  const remedy = name === 'ENOENT' && action === 'write' ? ' Make its folder first.' : '';
  return new FisherSketchError(code, `Cannot ${action} ${path}: ${plain}.${remedy}`, {
    cause: error,
  });
}

export function kebabCase(name: string): string {
  return name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
}

/** An option as both a program and the command spell it, for a remedy. */
export function option(name: string, value?: boolean): string {
  const flag = `--${value === false ? 'no-' : ''}${kebabCase(name)}`;
  return value === undefined ? `${name} (${flag})` : `${name}: ${String(value)} (${flag})`;
}

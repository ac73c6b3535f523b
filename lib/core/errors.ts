/** Why a call failed. Each code keeps its meaning in every release. */
export type ErrorCode =
  | 'INVALID_ARGUMENT'
  | 'SHAPE_MISMATCH'
  | 'NOT_FINITE'
  | 'TOO_LARGE'
  | 'NOT_CONVERGED'
  | 'DIVERGED'
  | 'BAD_FILE'
  | 'BAD_MODEL'
  | 'NATIVE_UNAVAILABLE'
  | 'QUEUE_UNAVAILABLE';

/** Every failure of this package. Branch on `code`; the message says where and what to do. */
export class FisherSketchError extends Error {
  override readonly name = 'FisherSketchError';
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

const withCode = (code: ErrorCode) => (message: string) => new FisherSketchError(code, message);
export const invalidArgument = withCode('INVALID_ARGUMENT');
export const shapeMismatch = withCode('SHAPE_MISMATCH');
export const notConverged = withCode('NOT_CONVERGED');
export const notFinite = withCode('NOT_FINITE');
export const tooLarge = withCode('TOO_LARGE');

/** A short, printable account of a value that a user passed. */
export function describe(value: unknown): string {
  if (typeof value === 'string') {
    return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  }
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind === 'Date' && Number.isNaN(Number(value))) return 'an invalid Date';
  return `${/^[AEIO]/.test(kind) ? 'an' : 'a'} ${kind === 'Object' ? 'object' : kind}`;
}

/** The one wording of a bad argument: its name, what was expected, what came, and a remedy. */
export function argumentError(
  name: string,
  expected: string,
  actual: unknown,
  remedy = '',
): FisherSketchError {
  const message = `${name} must be ${expected}, but is ${describe(actual)}. ${actual instanceof Promise ? 'Await it first.' : remedy}`;
  return new FisherSketchError('INVALID_ARGUMENT', message.trimEnd());
}

export function hasCode(error: unknown, code: ErrorCode): error is FisherSketchError {
  return error instanceof FisherSketchError && error.code === code;
}

/** For `catch`: these failures give undefined, and any other is thrown again. */
export function tolerate(...codes: ErrorCode[]): (error: unknown) => undefined {
  return (error) => {
    if (!codes.some((code) => hasCode(error, code))) throw error;
  };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

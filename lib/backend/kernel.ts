import type { Steps } from '../core/steps.js';

/**
 * One heavy operation. It writes into arrays that its caller allocated, and may return a number.
 * `inJavaScript` is its meaning; the addon implements the same under `name`.
 */
export interface Kernel<Arguments> {
  readonly name: string;
  inJavaScript(input: Arguments): Steps<unknown>;
  /** False for a single LAPACK call, which runs to its end on copies of its input. */
  readonly interruptible: boolean;
  /** Returns a promise until `inJavaScript` has its library. No blocking call may use such a kernel. */
  readonly loadLibrary?: () => Promise<unknown> | undefined;
}

export function kernel<Arguments>(
  name: string,
  inJavaScript: (input: Arguments) => Steps<unknown>,
  traits: Partial<Pick<Kernel<Arguments>, 'interruptible' | 'loadLibrary'>> = {},
): Kernel<Arguments> {
  return { name, inJavaScript, interruptible: true, ...traits };
}

export interface KernelCall {
  kernel: Kernel<unknown>;
  input: unknown;
}

/** Kernel calls and JavaScript loops, written once for both the asynchronous and the blocking API. */
export type Plan<Result> = Generator<KernelCall | undefined, Result, number>;

/** Calls a kernel from inside a plan. */
export function* call<Arguments>(kernel: Kernel<Arguments>, input: Arguments): Plan<number> {
  return yield { kernel, input };
}

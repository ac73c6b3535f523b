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
  /** Set for a fused kernel: the other kernels that it is made of. */
  plan?(input: Arguments): Plan<unknown>;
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

/** What a kernel returns to its caller, whatever its twin returned. */
export function kernelResult(returned: unknown): number {
  return typeof returned === 'number' ? returned : 0;
}

/** Runs a plan on this thread. `portOf` may replace each of its kernels. */
export function* stepsOf<Result>(
  plan: Plan<Result>,
  portOf = (inner: Kernel<unknown>): Kernel<unknown> => inner,
): Steps<Result> {
  let step = plan.next(0);
  while (!step.done) {
    const returned =
      step.value && (yield* portOf(step.value.kernel).inJavaScript(step.value.input));
    yield;
    step = plan.next(kernelResult(returned));
  }
  return step.value;
}

/** Several kernels that the addon runs in one call, while their data is in the cache. */
export function fusedKernel<Arguments>(
  name: string,
  plan: (input: Arguments) => Plan<unknown>,
): Kernel<Arguments> {
  return { ...kernel(name, (input: Arguments) => stepsOf(plan(input))), plan };
}

import { Bell } from './bell.js';

const listenersOf = new WeakMap<AbortSignal, Set<() => void>>();

function addSet(signal: AbortSignal): Set<() => void> {
  const listeners = new Set<() => void>();
  listenersOf.set(signal, listeners);
  return listeners;
}

function tellAll(this: AbortSignal): void {
  for (const listener of [...(listenersOf.get(this) ?? [])]) listener();
}

/**
 * Calls `listener` if the signal is aborted before the returned function is called. All share one
 * event listener, since Node.js warns of a leak when a signal has more than ten.
 */
export function whenAborted(signal: AbortSignal | undefined, listener: () => void): () => void {
  if (!signal) return () => undefined;
  const listeners = listenersOf.get(signal) ?? addSet(signal);
  if (listeners.size === 0) signal.addEventListener('abort', tellAll);
  listeners.add(listener);
  return () => {
    listeners.delete(listener);
    if (listeners.size === 0) signal.removeEventListener('abort', tellAll);
  };
}

/** Runs `work` with a signal that follows all of these. `AbortSignal.any` would leave a trace of each job in them. */
export async function withOwnSignal<Result>(
  signals: readonly AbortSignal[],
  work: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const own = new AbortController();
  const forgetters = signals.map((signal) => {
    const follow = (): void => {
      own.abort(signal.reason);
    };
    if (signal.aborted) follow();
    return whenAborted(signal, follow);
  });
  try {
    return await work(own.signal);
  } finally {
    for (const forget of forgetters) forget();
  }
}

/** Stops waiting for work that cannot itself be stopped. */
export async function unlessAborted<Result>(
  signal: AbortSignal | undefined,
  work: () => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const bell = new Bell();
  const aborted = bell.next().then(() => Promise.reject(signal?.reason as Error));
  const forget = whenAborted(signal, bell.ring);
  try {
    return await Promise.race([work(), aborted]);
  } finally {
    forget();
  }
}

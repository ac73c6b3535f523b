/** Keeps a timer from holding the process open. In a browser it is a number, and holds nothing. */
export function inBackground<Timer>(timer: Timer): Timer {
  (timer as { unref?: () => void }).unref?.();
  return timer;
}

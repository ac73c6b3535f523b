// The native backend listens here, to pace the collector: see backend/announced-memory.ts.
let listener: ((bytes: number) => void) | undefined;

// Telling of fewer bytes would cost more than it saves.
const leastBytes = 16_384;

export function onNewBuffers(listen: (bytes: number) => void): void {
  listener = listen;
}

export function countNewBuffers(bytes: number): void {
  if (bytes >= leastBytes) listener?.(bytes);
}

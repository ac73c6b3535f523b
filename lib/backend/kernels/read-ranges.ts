import { platform } from '#platform';
import { kernel } from '../kernel.js';

/** `count` ranges of `length` bytes in an open file, `stride` bytes apart. */
export interface FileRanges {
  fd: number;
  start: number;
  stride: number;
  length: number;
  count: number;
  out: Uint32Array;
}

/**
 * Reads the ranges end to end into the memory of `out`. Returns 0, −1 if the file ends early, or
 * an errno. As a kernel, its thousands of small reads stay off the threads of Node.js.
 */
export const readRanges = kernel(
  'readRanges',
  function* ({ fd, start, stride, length, count, out }: FileRanges) {
    const bytes = new Uint8Array(out.buffer, out.byteOffset, count * length);
    for (let at = 0; at < bytes.length;) {
      const position = start + Math.floor(at / length) * stride + (at % length);
      const wanted = Math.min(2 ** 20, length - (at % length));
      const got = platform.readAt(fd, bytes.subarray(at, at + wanted), position);
      if (got === 0) return -1;
      at += got;
      yield;
    }
    return 0;
  },
);

import type { Matrix } from '../../core/matrix.js';
import { kernel } from '../kernel.js';
import { dot } from './dot.js';

/** out = L⁻ᵀ, with zeros below its diagonal, for the lower triangle L of `factor`. */
export const invertFactor = kernel(
  'invertFactor',
  function* ({ factor: { rows: n, data: l }, out: { data: u } }: { factor: Matrix; out: Matrix }) {
    for (let i = 0; i < n; i++) {
      u.fill(0, i * n, i * n + i);
      for (let j = i; j < n; j++) {
        u[i * n + j] = (Number(i === j) - dot(u, i * n + i, l, j * n + i, j - i)) / l[j * n + j];
        if (j % 256 === 255) yield;
      }
      if (n - i > 64) yield;
    }
  },
);

// Each kernel as a share of what the machine can do.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { cholesky } from '../../dist/backend/algebra.js';
import { Backend } from '../../dist/backend/backend.js';
import { zeros } from '../../dist/core/matrix.js';
import { DenseOperator } from '../../dist/operator/dense.js';
import type { Suite } from '../suite.js';
import { race, timing } from '../timing.js';
import { denseWorkload, normalMatrix, uniformSource } from '../workloads.js';

function measureMachine(threads: number): number[] {
  const source = fileURLToPath(new URL('../peers/machine.cpp', import.meta.url));
  const program = fileURLToPath(new URL('../../.cache/machine', import.meta.url));
  execFileSync('c++', ['-std=gnu++20', '-O3', '-march=native', '-pthread', source, '-o', program]);
  return execFileSync(program, [String(threads)], { encoding: 'utf8' })
    .split(' ')
    .map(Number);
}

export const suite: Suite = {
  internal: true,
  async run({ shape: [n, d, c] = [440, 138_672, 7] }) {
    const backend = new Backend();
    const [bandwidth, peak] = measureMachine(backend.info().threads);
    const { X } = await denseWorkload(n, d, c);
    const open = (): DenseOperator =>
      new DenseOperator(backend, X, { center: true, standardize: false });
    const A = open();
    const P = normalMatrix(n, c, uniformSource(1));
    const M = normalMatrix(d, c, uniformSource(2));
    const rough = (bits: 8 | 16) => () =>
      A.storage.roughRowGram({ size: d, bits, signs: { seed: 0, stream: 0, draw: 0 } });
    const { roughSweep } = A.storage;
    const square = zeros(3000, 3000);
    const factor = zeros(3000, 3000);
    const reads = X.data.byteLength;
    // The work, its multiply-adds, and the bytes that it must read.
    const kernels: Record<string, [() => Promise<unknown>, number, number]> = {
      'column statistics': [() => open().statistics(), n * d, reads],
      'count-sketch': [
        () => A.sketched({ kind: 'countsketch', dimension: d, size: 8 * n, seed: 0, draw: 0 }),
        n * d,
        reads,
      ],
      AᵀP: [() => A.transposeTimes(P), n * d * c, reads],
      AM: [() => A.times(M), n * d * c, reads],
      'fused sweep': [() => A.sweep(P), 2 * n * d * c, reads],
      ...(roughSweep && {
        'fused sweep, floats': [() => roughSweep(P, zeros(n, c)), 2 * n * d * c, reads],
      }),
      'Gram, doubles': [() => A.rowGram(), (n * n * d) / 2, reads],
      'Gram, 16 bits': [rough(16), (n * n * d) / 2, reads],
      ...(backend.info().quickGramBits.includes(8) && {
        'Gram, 8 bits': [rough(8), (n * n * d) / 2, reads],
      }),
      'Cholesky, order 3,000': [
        () => cholesky(backend, square, { ridge: 1, constant: 1, out: factor }),
        3000 ** 3 / 6,
        square.data.byteLength / 2,
      ],
    };
    const entries = Object.entries(kernels);
    const times = await race<string>(
      Object.fromEntries(entries.map(([name, [work]]) => [name, timing(work)])),
    );
    const rows = entries.map(([kernel, [, operations, bytes]]) => ({
      kernel,
      ms: 1000 * times[kernel],
      '% of bandwidth': (100 * bytes) / times[kernel] / bandwidth,
      '% of FMA peak': (100 * operations) / times[kernel] / peak,
    }));
    return [
      {
        title: `Kernels on ${n}×${d}, where memory gives ${(bandwidth / 1e9).toFixed(0)} GB/s and doubles ${((2 * peak) / 1e9).toFixed(0)} GFLOP/s`,
        rows,
      },
    ];
  },
};

import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// `npm run test:slow` runs these, as .ci/run does.
// `--mode all` leaves none out.
const slow = [
  'test/*/reference.test.ts',
  'test/backend/{dense,sparse}-kernels.test.ts',
  'test/evaluation/cross-validated-intervals.test.ts',
  'test/process/many-jobs.test.ts',
  'test/rfda/sketches.test.ts',
  'test/solve/routes.test.ts',
  'test/subspace/cluster.test.ts',
];

// test/installed runs the suite on other C libraries, and names the program that starts each worker.
process.execPath = process.env.FISHER_SKETCH_TEST_NODE ?? process.execPath;

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: { '#platform': fileURLToPath(new URL('lib/platform/node.ts', import.meta.url)) },
  },
  test: {
    include: mode === 'slow' ? slow : ['test/**/*.test.ts'],
    // Those of test/installed need a tarball: npm run test:installed
    exclude: ['test/installed', ...(mode === 'test' ? slow : [])],
    // Most tests keep one core busy, and the default would leave one of two idle.
    maxWorkers: Math.min(availableParallelism(), 4),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));

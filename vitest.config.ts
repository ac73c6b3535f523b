import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// `npm test` leaves these out, and the cases that test/support/thorough.ts marks.
// Every kernel and every solver must keep a test in it, so no file of test/backend or test/solve belongs here.
const slow = [
  'test/*/reference.test.ts',
  'test/batch/{open-matrix,queue}.test.ts',
  'test/bench/reproduce.test.ts',
  'test/classifier/{calibration,representations-numpy}.test.ts',
  'test/cli/{auto,groups-and-gaps,records,second-cohort,tags,weights-and-thresholds}.test.ts',
  'test/evaluation/{cross-validated-intervals,intervals,mixed-groups}.test.ts',
  'test/io/{formats,lab,many-formats,single-cells,workbooks}.test.ts',
  'test/{multilabel,regression,selection}/files.test.ts',
  'test/package/{api,server-example}.test.ts',
  'test/pipeline/tasks.test.ts',
  'test/process/{lanes,many-jobs,safety}.test.ts',
  'test/regression/{exact,gaps}.test.ts',
  'test/released/search.test.ts',
  'test/report/report.test.ts',
  'test/rfda/sketches.test.ts',
  'test/weights/{classifier,linear}.test.ts',
];

// test/installed runs the suite on other C libraries, and names the program that starts each worker.
process.execPath = process.env.FISHER_SKETCH_TEST_NODE ?? process.execPath;

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: { '#platform': fileURLToPath(new URL('lib/platform/node.ts', import.meta.url)) },
  },
  test: {
    include: ['test/**/*.test.ts'],
    // Those of test/installed need a tarball: npm run test:installed
    exclude: ['test/installed', ...(mode === 'test' ? slow : [])],
    // Most tests keep one core busy, and the default would leave one of two idle.
    maxWorkers: Math.min(availableParallelism(), 4),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));

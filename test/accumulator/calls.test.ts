// Mistakes, aborts, overlapping calls and files.
import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import {
  createAccumulator,
  deserializeModel,
  loadModel,
  saveModel,
  serializeModel,
} from '../../lib/index.js';
import { run } from '../support/command.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { partsOf, rewritten } from '../support/model-bytes.js';
import { build, range, toDense } from '../support/naive.js';
import { scratch } from '../support/scratch.js';
import { expectModelOf, holding, reloaded } from './support.js';

const data = blobs({ rows: 40, cols: 6 });
const { X, y } = data;
const featureNames = ['a', 'b', 'c', 'd', 'e', 'f'];
const { path } = scratch();

describe.each(backends)('%s', (backend) => {
  const mistakes = [
    ['add', [[X[0].with(2, NaN)], [0]], 'NOT_FINITE', /NaN at row 0, column 2/],
    [
      'add',
      [[X[0], X[1], X[2].with(1, Infinity)], [0, 0, 7], { weights: [0, 1, 2] }],
      'NOT_FINITE',
      /row 2, column 1/,
    ],
    ['add', [[X[0].with(2, 1e200)], [0]], 'NOT_FINITE', /overflow/],
    [
      'add',
      [[[1, 2]], [0]],
      'SHAPE_MISMATCH',
      /X has 2 columns, but the accumulator's rows have 6/,
    ],
    ['add', [X, [0]], 'SHAPE_MISMATCH', /1 labels for 40 rows/],
    ['add', [[X[0]], ['0']], 'INVALID_ARGUMENT', /y\[0\] must be a number/],
    ['add', [X, y, { weights: [1] }], 'SHAPE_MISMATCH', /weights has 1 entries/],
    ['add', [[X[0]], [0], { weights: [-1] }], 'INVALID_ARGUMENT', /weights\[0\]/],
    ['add', [X, y, { weight: [] }], 'INVALID_ARGUMENT', /Did you mean "weights"/],
    [
      'add',
      [X, y, { featureNames: featureNames.toReversed() }],
      'SHAPE_MISMATCH',
      /"f" as column 0/,
    ],
    ['remove', [[X[0]], [9]], 'INVALID_ARGUMENT', /class 9 has 0 rows, and 1 would go/],
    [
      'remove',
      [
        [...X, X[1]],
        [...y, 1],
      ],
      'INVALID_ARGUMENT',
      /class 1 has 10 rows, and 11 would go/,
    ],
    [
      'remove',
      [[X[0].with(4, 90)], [0]],
      'INVALID_ARGUMENT',
      /column 4 would have a negative variance/,
    ],
    [
      'remove',
      [X.slice(0, 33).with(0, data.test.X[0]), y.slice(0, 33)],
      'INVALID_ARGUMENT',
      /negative variance/,
    ],
    ['remove', [X.with(1, X[0]), y], 'INVALID_ARGUMENT', /class 1 would have no rows, but a sum/],
    [
      'remove',
      [X, y, { weights: y.map(() => 2) }],
      'INVALID_ARGUMENT',
      /no rows, but a weight of -20/,
    ],
    ['remove', [[X[1]], [1], { weights: [10] }], 'INVALID_ARGUMENT', /keep rows, but no weight/],
    [
      'remove',
      [[X[0].with(1, 0)], [0]],
      'INVALID_ARGUMENT',
      /column 1 would have a negative count/,
    ],
    ['fit', [{ featureNames: featureNames.toReversed() }], 'SHAPE_MISMATCH', /"f" as column 0/],
    ['merge', [{}], 'INVALID_ARGUMENT', /other must be an accumulator/],
    ['fit', [{ lambda: 'cv' }], 'INVALID_ARGUMENT', /Use fitRfda/],
    ['fit', [{ classifier: 'knn' }], 'INVALID_ARGUMENT', /Use fitRfda/],
    ['fit', [{ solver: 'pcg' }], 'INVALID_ARGUMENT', /Use fitRfda/],
    ['fit', [{ priors: [0.5, 0.5] }], 'SHAPE_MISMATCH', /3 classes/],
    ['predict', [X], 'INVALID_ARGUMENT', /Its fit\(\) gives a model/],
  ];

  test('a call that fails changes nothing', async () => {
    const rows = await holding(X, y, { featureNames, backend });
    const bytes = serializeModel(rows);
    for (const [method, [first, second, options], code, message] of mistakes)
      await expectFailure(rows[method](first, second, { ...options, backend }), code, message);
    await expectFailure(rows.merge(await holding([[1]], [1])), 'SHAPE_MISMATCH', /has 1 columns/);
    await expectFailure(rows.merge(await holding([X[0]], ['a'])), 'INVALID_ARGUMENT', /one type/);
    expect(serializeModel(rows)).toEqual(bytes);
    expect((await expectModelOf(rows, data)).featureNames).toEqual(featureNames);
  });

  test('nor does one that is aborted, at any moment', async () => {
    const many = [
      toDense(build(40_000, 6, (i, j) => X[i % 40][j])),
      range(40_000).map((i) => y[i % 40]),
    ];
    const rows = await holding(X, y);
    for (const [method, ...given] of [
      ['add', ...many],
      ['merge', await holding(X, y)],
      ['remove', ...many],
    ]) {
      const bytes = serializeModel(rows);
      for (let reports = 1; ; reports++) {
        const stop = new AbortController();
        let seen = 0;
        const onProgress = () => ++seen === reports && stop.abort('stopped');
        const failure = await rows[method](...given, {
          backend,
          onProgress,
          signal: stop.signal,
        }).catch((reason) => reason);
        // The last report, of being done, comes too late to stop anything.
        if (failure === undefined) break;
        expect([failure, serializeModel(rows)]).toEqual(['stopped', bytes]);
      }
      expect(serializeModel(rows)).not.toEqual(bytes);
    }
    await expectModelOf(rows, data, { weights: y.map(() => 2) });
  });
});

test('a stranger is seen in a sum of columns, and in a last row', async () => {
  const dependent = X.map((row) => [...row, row[0] + row[1]]);
  const rows = await holding(dependent, y);
  await expectFailure(rows.remove([[...X[0], 2]], [0]), 'INVALID_ARGUMENT', /some sum of columns/);
  const pair = await holding([[1], [4]], [0, 0]);
  await expectFailure(
    pair.remove([[2], [3]], [0, 0]),
    'INVALID_ARGUMENT',
    /no row would be left, but some values/,
  );
  await expectFailure(createAccumulator().remove(X, y), 'INVALID_ARGUMENT', /is empty/);
});

test('too many columns are refused at once, and too few classes at the fit', async () => {
  const rows = createAccumulator();
  await expectFailure(rows.add([new Float32Array(8193)], [0]), 'TOO_LARGE', /8,192. Use fitRfda/);
  await expectFailure(
    () => createAccumulator({ lambda: 1 }),
    'INVALID_ARGUMENT',
    /to add or to fit/,
  );
  await rows.add([], []);
  await rows.add(X, y, { weights: y.map(() => 0) });
  await expectFailure(reloaded(rows).fit(), 'INVALID_ARGUMENT', /has no rows/);
  await rows.add([X[0]], ['a']);
  await expectFailure(reloaded(rows).fit(), 'INVALID_ARGUMENT', /only one class, "a"/);
});

test('calls that overlap take effect in order, and one that waits can be aborted', async () => {
  const [rows, other, stop] = [createAccumulator(), createAccumulator(), new AbortController()];
  const calls = [
    rows.add(X, y),
    other.add([X[0]], [7]),
    rows.add(X, y, { signal: stop.signal }),
    rows.fit().then(({ classes }) => classes),
    rows.merge(other),
    other.merge(rows),
    rows.remove([X[0]], [8]),
    saveModel(rows, path('overlap')),
    rows.remove([X[0]], [7]),
  ];
  stop.abort('stopped');
  await expect(calls[2]).rejects.toBe('stopped');
  expect(rows.count).toBe(0);
  const ends = await Promise.allSettled(calls);
  expect(range(9).filter((k) => ends[k].status === 'rejected')).toEqual([2, 6]);
  expect(ends[3].value).toEqual([0, 1, 2]);
  expect([rows.count, other.count, (await loadModel(path('overlap'))).count]).toEqual([40, 42, 41]);
  await expectModelOf(rows, data);
});

test('a loop of small calls leaves the event loop its turns', async () => {
  const rows = createAccumulator();
  let hasTurned = false;
  await rows.add(X, y);
  await new Promise(setImmediate);
  setImmediate(() => (hasTurned = true));
  // Each call is too short to pause by itself, however long they take together.
  const clock = vi.spyOn(performance, 'now');
  for (let call = 1; call <= 10; call++) {
    clock.mockReturnValue(1e9 + call);
    await rows.add(X, y);
  }
  clock.mockRestore();
  expect(hasTurned).toBe(true);
});

describe('files', () => {
  test('a saved accumulator gives the same bits, and the command knows it', async () => {
    const rows = await holding(X, y, { featureNames });
    await saveModel(rows, path('rows'));
    const loaded = await loadModel(path('rows'));
    expect([loaded.kind, loaded.featureNames]).toEqual(['accumulator', featureNames]);
    expect((await loaded.fit()).projection).toEqual((await rows.fit()).projection);
    expect((await run('info', path('rows'))).stdout).toMatch(
      /an accumulator of 40 rows in 3 classes/,
    );
    expect((await run('features', path('rows'))).stderr).toMatch(/Save what its fit\(\) gives/);
  });

  test('a row that was removed is not in the file, though it was the first', async () => {
    const secret = [[101.5, 102.5, 103.5, 104.5, 105.5, 106.5]];
    const rows = await holding(secret, ['gone']);
    await rows.add(X, y.map(String));
    await rows.remove(secret, ['gone']);
    const { metadata, tensors } = partsOf(serializeModel(rows));
    expect(metadata.model).not.toContain('gone');
    expect(
      [...tensors.values()]
        .flatMap(({ data }) => [...data])
        .filter((value) => secret[0].includes(value)),
    ).toEqual([]);
    expect(tensors.get('prints')).toEqual(
      partsOf(serializeModel(await holding(X, y))).tensors.get('prints'),
    );
  });

  test('the stored fixture still takes changes', async () => {
    // It holds `data`, and a row of the class 5 with a 1 in a seventh column that is otherwise 0.1.
    const rows = deserializeModel(readFileSync(new URL('fixtures/v1.model', import.meta.url)));
    await rows.remove([[...X[0], 1]], [5]);
    await expectModelOf(rows, { X: X.map((row) => [...row, 0.1]), y });
  });

  test.each(['counts', 'sizes', 'columnRounding', 'classRounding'])(
    'negative %s are damage',
    async (name) => {
      const bytes = rewritten(serializeModel(await holding(X, y)), (_, tensors) =>
        tensors.get(name).data.fill(-1),
      );
      await expectFailure(() => deserializeModel(bytes), 'BAD_MODEL', /damaged/);
    },
  );
});

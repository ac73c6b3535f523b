import { expect, test } from 'vitest';
import { Backend } from '../../lib/backend/backend.js';
import { anySamples } from '../../lib/data/any-samples.js';
import { numbers } from '../../lib/data/row-forms.js';
import { oneLabel, readTrainingSet, setsOfLabels, take } from '../../lib/data/training-set.js';
import { fitRfda } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { build, toRows, toSparse } from '../support/naive.js';

const backend = new Backend({ backend: 'js' });
const read = (examples, rows = anySamples, targets = oneLabel) =>
  backend.perform(readTrainingSet(examples, { rows, targets }));
const X = build(4, 2, (i, j) => (i + j === 2 ? 0 : 10 * i + j + 1));
const known = { y: ['c', 'a', 'b', 'a'], groups: ['p', 'q', 'p', 7], weights: [1, 2, 0, 4] };

test.each([
  ['rows', X, undefined],
  ['sparse', toSparse(X), undefined],
  ['objects', X.map(([u, v]) => ({ u, v })), ['u', 'v']],
])('a subset of %s keeps all that is known of each row', async (_, rows, featureNames) => {
  const some = await backend.perform(take(await read({ X: rows, ...known }), [3, 0, 3]));
  expect(toRows(some.X)).toEqual([X[3], X[0], X[3]]);
  expect(Array.from(some.y.codes, (code) => some.y.classes[code])).toEqual(['a', 'c', 'a']);
  expect(some).toMatchObject({ groups: [7, 'p', 7], featureNames, y: { classes: ['a', 'c'] } });
  expect([...some.weights]).toEqual([4, 1, 4]);
});

test('texts and sets of labels are subset too', async () => {
  const texts = await read({ X: ['one', 'two', 'three', 'four'], ...known });
  expect((await backend.perform(take(texts, [2, 1]))).X).toEqual(['three', 'two']);
  const Y = build(4, 3, (i, k) => Number((i + k) % 3 === 0));
  const tagged = await read({ X, y: Y, labelNames: ['r', 's', 't'] }, numbers, setsOfLabels);
  const some = await backend.perform(take(tagged, [2, 1]));
  expect([toRows(some.y), some.labelNames]).toEqual([
    [Y[2], Y[1]],
    ['r', 's', 't'],
  ]);
});

test('a set can be sent to another thread', async () => {
  const set = await read({ X: toSparse(X), ...known, featureNames: ['u', 'v'] });
  expect(structuredClone(set)).toEqual(set);
});

test.each([
  [{ y: ['a', 'b'] }, 'SHAPE_MISMATCH', /2 labels for 4 rows/],
  [{ groups: [1] }, 'SHAPE_MISMATCH', /groups has 1 entries/],
  [{ groups: [1, 2, NaN, 3] }, 'INVALID_ARGUMENT', /groups\[2\]/],
  [{ weights: [1, 1, 1] }, 'SHAPE_MISMATCH', /weights has 3 entries/],
  [{ weights: [1, -1, 1, 1] }, 'INVALID_ARGUMENT', /weights\[1\]/],
  [{ featureNames: ['u'] }, 'SHAPE_MISMATCH', /featureNames has 1 entries/],
])('%j is refused', (fault, code, message) =>
  expectFailure(read({ X, ...known, ...fault }), code, message),
);

test("fitRfda takes priors: 'uniform', as fitClassifier does", async () => {
  const data = blobs({ classes: 4 });
  const [named, listed] = await Promise.all(
    ['uniform', [0.25, 0.25, 0.25, 0.25]].map((priors) => fitRfda(data.X, data.y, { priors })),
  );
  expect(await named.predictProba(data.test.X)).toEqual(await listed.predictProba(data.test.X));
});

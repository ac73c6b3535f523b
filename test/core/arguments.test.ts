import { expect, test } from 'vitest';
import { accuracy, checkSketch, createSketch, fitRfda } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';

const X = [
  [0, 1],
  [1, 1],
  [5, 2],
  [6, 3],
];
const y = [0, 0, 1, 1];

test.each([
  [
    'a Map of options',
    () => fitRfda(X, y, new Map([['lambda', 5]])),
    /must be an object, but is a Map/,
  ],
  ['promised options', () => fitRfda(X, y, Promise.resolve({ lambda: 5 })), /Await it first/],
  ['a promised sketch', () => checkSketch(X, Promise.resolve({ size: 1 })), /Await it first/],
  ['promised labels', () => accuracy(y, Promise.resolve(y)), /Await it first/],
  ['a bare kind', () => fitRfda(X, y, { sketch: 'srht' }), /Write { kind: "srht" }/],
  ['a bare kind to createSketch', () => createSketch('srht'), /Write { kind: "srht" }/],
  [
    'a foreign option',
    () => fitRfda(X, y, { random_state: 1 }),
    /options here are backend, .* seed, /,
  ],
  ['boolean labels', () => fitRfda(X, y.map(Boolean)), /map\(Number\)/],
  [
    'labels in a column',
    () =>
      fitRfda(
        X,
        y.map((k) => [k]),
      ),
    /flat list/,
  ],
  [
    'an array with its size under another name',
    () => fitRfda({ size: [4, 2], data: X.flat() }, y),
    /{ rows, cols, data }/,
  ],
  ['a negative seed', () => fitRfda(X, y, { seed: -1 }), /whole number of 0 or more, but is -1/],
  ['a huge size', () => createSketch({ dimension: 2, size: 2 ** 31 }), /from 1 to 2147483647/],
])('%s gets a fitting remedy', async (_, call, message) => {
  await expectFailure(call, 'INVALID_ARGUMENT', message);
});

test('options may be inherited, or in an object without a prototype', async () => {
  for (const options of [
    Object.create({ lambda: 5 }),
    Object.assign(Object.create(null), { lambda: 5 }),
  ])
    expect((await fitRfda(X, y, options)).lambda).toBe(5);
});

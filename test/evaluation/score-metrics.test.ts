// The expected values are those of scikit-learn 1.2.1, on scores that have many ties and some zeros.
import { expect, test } from 'vitest';
import { balancedAccuracy, logLoss, rocAuc, rocCurve } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { build, sum } from '../support/naive.js';

const y = [0, 1, 2, 0, 1, 2, 0, 0, 1, 2, 0, 1];
const weights = build(12, 3, (i, k) => ((i * 7 + k * 3) % 4) + Number(y[i] === k && i % 3 > 0));
const P = weights.map((row) => row.map((weight) => weight / sum(row)));
const [isOne, ofOne] = [y.map((label) => label === 1), P.map((row) => row[1])];

test('three classes', () => {
  const predicted = P.map((row) => row.indexOf(Math.max(...row)));
  expect(rocAuc(y, P, [0, 1, 2])).toBeCloseTo(0.5715277777777779, 14);
  expect(logLoss(y, P, [0, 1, 2])).toBeCloseTo(3.894822370879341, 13);
  expect(balancedAccuracy(y, predicted)).toBeCloseTo(0.3, 14);
});

test('the columns follow the classes in the order given', () => {
  expect(
    rocAuc(
      y,
      P.map((row) => row.toReversed()),
      [2, 1, 0],
    ),
  ).toBeCloseTo(0.5715277777777779, 14);
});

test('two classes, from one column or from two', () => {
  for (const scores of [ofOne, ofOne.map((p) => [1 - p, p])]) {
    expect(rocAuc(isOne, scores, [false, true])).toBe(0.78125);
    expect(logLoss(isOne, scores, [false, true])).toBeCloseTo(0.49222694322107435, 14);
  }
});

test('the curve has one point for each distinct score', () => {
  expect(rocCurve(y, ofOne, 1)).toEqual({
    falsePositiveRate: [0, 0, 0.125, 0.125, 0.375, 0.5, 0.75, 0.75, 1],
    truePositiveRate: [0, 0.5, 0.5, 0.75, 0.75, 0.75, 0.75, 1, 1],
    thresholds: [Infinity, 2 / 3, 0.6, 3 / 7, 1 / 3, 2 / 7, 0.25, 0.2, 0],
  });
});

test.each([
  [() => rocAuc([0, 0], [0.1, 0.2], [0, 1]), 'INVALID_ARGUMENT', /only one class/],
  [() => rocAuc(y, P, [0, 1, 3]), 'INVALID_ARGUMENT', /truth\[2\]/],
  [() => rocAuc(y, P.slice(1), [0, 1, 2]), 'SHAPE_MISMATCH', /11×3/],
  [() => rocCurve(y, ofOne, '1'), 'INVALID_ARGUMENT', /positive must be a label/],
  [() => logLoss(y, weights, [0, 1, 2]), 'INVALID_ARGUMENT', /does not sum to 1/],
])('a mistake is named (%#)', (call, code, message) => expectFailure(call, code, message));

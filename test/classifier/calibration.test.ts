// Gaussian classes of unit variance, whose true probabilities are known.
import { expect, test } from 'vitest';
import { fitClassifier } from '../../lib/index.js';
import { seeded } from '../support/generate.js';
import { range, sum, toRows } from '../support/naive.js';

function gaussians(cols: number, classes: number, spread: number, seed: number) {
  const random = seeded(seed);
  const centres = random.matrix(classes, cols);
  // Normal numbers are slow to draw, so rows are windows of one long list, at random places.
  const pool = Float32Array.from({ length: 2 ** 20 + cols }, random.normal);
  return (rows: number) => {
    const y = range(rows).map((i) => i % classes);
    const data = new Float32Array(rows * cols);
    y.forEach((label, i) => {
      const from = Math.floor(random.uniform() * 2 ** 20);
      for (let j = 0; j < cols; j++)
        data[i * cols + j] = pool[from + j] + (spread * centres[label][j]) / Math.sqrt(cols);
    });
    return { X: { rows, cols, data }, y };
  };
}

/** Over ten bins of confidence, the mean gap between it and how often the prediction is right. */
function calibrationError(probabilities: number[][], y: number[]) {
  const gaps = Array(10).fill(0);
  probabilities.forEach((row, i) => {
    const best = Math.max(...row);
    gaps[Math.min(9, Math.floor(10 * best))] += best - Number(row[y[i]] === best);
  });
  return sum(gaps.map(Math.abs)) / y.length;
}

test.each([
  ['wide', 300, 2000, 3, 2.5],
  ['tall', 6000, 30, 4, 1.2],
  ['large both ways', 2600, 2200, 3, 1.8],
])('%s: the calibration error is under 0.05', async (_, rows, cols, classes, spread) => {
  const draw = gaussians(cols, classes, spread, 5);
  const [train, held] = [draw(rows), draw(3000)];
  const model = await fitClassifier(train.X, train.y);
  const probabilities = toRows(await model.predictProba(held.X));
  const accuracy = await model.score(held.X, held.y);
  // Calibration is trivial where all or none can be told.
  expect(accuracy).toBeGreaterThan(0.55);
  expect(accuracy).toBeLessThan(0.93);
  expect(calibrationError(probabilities, held.y)).toBeLessThan(0.05);
});

test('on noise the probabilities stay near the priors, and a note says so', async () => {
  const gaps = [];
  let noted = 0;
  for (const seed of range(10)) {
    const random = seeded(seed);
    const y = range(60).map((i) => Number(i % 4 === 0));
    const model = await fitClassifier(random.matrix(60, 500), y);
    gaps.push(
      ...toRows(await model.predictProba(random.matrix(50, 500))).map(([p]) => Math.abs(p - 0.75)),
    );
    noted += Number(/little better/.test(model.report.notes.join()));
  }
  expect(sum(gaps) / gaps.length).toBeLessThan(0.1);
  expect(noted).toBeGreaterThanOrEqual(9);
});

// A model with a representation must equal a model without one, of the rows that NumPy derives.
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { fitClassifier, serializeModel } from '../../lib/index.js';
import { runProgram } from '../support/child.js';
import { deepCounts, heavyTails, ripples, spectra } from '../support/curves.js';
import { backends } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { partsOf } from '../support/model-bytes.js';
import { build, distance, range, sum } from '../support/naive.js';
import { python } from '../support/python.js';
import { scratch } from '../support/scratch.js';

const { file } = scratch();
const program = fileURLToPath(new URL('representations.py', import.meta.url));
const withGaps = (X) =>
  X.map((row, i) => row.map((value, j) => ((i + j * j) % 23 === 0 ? NaN : value)));

function firstStageOf(model) {
  const { metadata, tensors } = partsOf(serializeModel(model));
  return { ...JSON.parse(metadata.model).stage0, tensor: (name) => tensors.get(`stage0.${name}`) };
}

/** The distance between the model's probabilities and those of one on NumPy's rows. */
async function missOf(model, { X, y }, unseen, more = {}) {
  const { representation: name, ...settings } = model.choice;
  const given = file(
    'given.json',
    JSON.stringify({ name, train: X, new: [...X, ...unseen], ...more }),
  );
  const { stdout, stderr } = await runProgram([python, program, given]);
  expect(stderr).toBe('');
  const rows = JSON.parse(stdout);
  const plain = await fitClassifier(rows.slice(0, X.length), y, settings);
  return distance(await model.predictProba(unseen), await plain.predictProba(rows.slice(X.length)));
}

describe.skipIf(!python).each(backends)('%s', (backend) => {
  const fit = ({ X, y }, representation, more = {}) =>
    fitClassifier(X, y, { representation, backend, ...more });

  test.each(['linear', 'rbf'])(
    'ranks of 32 rows are exact, with ties and gaps: %s',
    async (kernel) => {
      const tied = ({ X, y }) => ({ X: X.map((row) => row.map((value) => Math.max(0, value))), y });
      const data = tied(heavyTails({ rows: 32 }));
      const unseen = withGaps(tied(heavyTails({ seed: 2 })).X);
      expect(await missOf(await fit(data, 'ranks', { kernel }), data, unseen)).toBeLessThan(1e-6);
    },
  );

  test('ranks of more rows are close, and take no more room', async () => {
    const data = heavyTails({ rows: 300 });
    const model = await fit(data, 'ranks', { kernel: 'linear' });
    expect(firstStageOf(model).tensor('quantiles').shape).toEqual([32, 12]);
    expect(await missOf(model, data, heavyTails({ seed: 2 }).X)).toBeLessThan(0.03);
  });

  test('logs, with zeros and gaps', async () => {
    const thinned = ({ X, y }) => ({
      X: withGaps(X.map((row) => row.map((v) => v >> 9).with(0, 3))),
      y,
    });
    const data = thinned(deepCounts({ cols: 30 }));
    const unseen = thinned(deepCounts({ cols: 30, seed: 2 })).X;
    expect(await missOf(await fit(data, 'logs'), data, unseen)).toBeLessThan(1e-6);
  });

  test.each([
    [80, 5],
    [520, 11],
    [1400, 25],
  ])('slopes of %i columns, with gaps, have a window of %i', async (cols, window) => {
    const { X, y } = spectra({ rows: 20, cols });
    const data = { X: withGaps(X), y };
    const model = await fit(data, 'slopes');
    const unseen = withGaps(spectra({ rows: 10, cols, seed: 2 }).X);
    const { order } = firstStageOf(model);
    expect(await missOf(model, data, unseen, { window, order })).toBeLessThan(1e-6);
  });

  test('shapes, with gaps', async () => {
    const { X, y } = ripples({ rows: 20, cols: 41 });
    const data = { X: withGaps(X), y };
    const model = await fit(data, 'shapes');
    const { scans, factor, tensor } = firstStageOf(model);
    const perPattern = (ofDifferences) =>
      sum(
        scans.filter((scan) => scan.ofDifferences === ofDifferences).map((scan) => scan.perPattern),
      );
    expect([perPattern(false), perPattern(true)]).toEqual([60, 30]);
    expect(scans.map(({ dilation }) => dilation)).toEqual([1, 2, 3, 4, 5, 1, 2, 3, 4]);
    const more = { scans, factor, thresholds: [...tensor('thresholds').data] };
    const unseen = withGaps(ripples({ rows: 10, cols: 41, seed: 2 }).X);
    expect(await missOf(model, data, unseen, more)).toBeLessThan(1e-3);
  });
});

test.skipIf(!python)(
  'held-out rows choose the second derivative where the first misleads',
  async () => {
    const { normal } = seeded(1);
    // Only the curvature of such a drift is independent from one column to the next.
    const drifting = (row) => {
      let [level, slope] = [0, 0];
      return row.map((value) => value + (level += slope += 0.02 * normal()));
    };
    const bump = (i, t) => 0.15 * (i % 2) * Math.exp(-((t - 40) ** 2) / 3);
    const tilted = (rows) => ({
      X: build(rows, 80, (i, t) => t + bump(i, t)).map(drifting),
      y: range(rows).map((i) => i % 2),
    });
    const data = tilted(40);
    const model = await fitClassifier(data.X, data.y, { representation: 'slopes' });
    const unseen = tilted(10).X;
    expect(await missOf(model, data, unseen, { window: 5, order: 2 })).toBeLessThan(1e-6);
  },
);

import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { finish } from '../../lib/core/steps.js';
import * as sketch from '../../lib/index.js';
import { unpack } from '../../lib/store/container.js';
import { answersOf, storedCases } from './cases.js';
import { withMeansOf } from './raw-fill.js';

const stored = (name) => readFileSync(new URL(`ad9579b/${name}`, import.meta.url));
const recorded = JSON.parse(stored('answers.json'));
const near = (answers, digits) =>
  JSON.parse(JSON.stringify(answers), (_, value) =>
    typeof value === 'number' ? expect.closeTo(value, digits) : value,
  );

function contentsOf(bytes) {
  const { metadata, tensors } = finish(unpack(bytes));
  return { ...metadata, checksum: undefined, model: JSON.parse(metadata.model), tensors };
}

describe.each(Object.entries(storedCases))('%s', (name, [fit, X, y, options, rows]) => {
  const bytes = stored(`${name}.model`);

  test('opens, and answers as it did', async () => {
    expect(await answersOf(sketch.deserializeModel(bytes), rows)).toEqual(near(recorded[name], 10));
  });

  test('is written again with the same version, fields and tensors', () => {
    const again = sketch.serializeModel(sketch.deserializeModel(bytes));
    expect(contentsOf(again)).toEqual(contentsOf(bytes));
  });

  test('is what the same call trains today', async () => {
    const fill = ['root', 'tfidf'].includes(options.preprocess) ? withMeansOf(X) : (same) => same;
    const model = await sketch[fit](fill(X), y, options);
    expect(await answersOf(model, fill(rows))).toEqual(near(recorded[name], 4));
  });
});

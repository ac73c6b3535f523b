import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Backend } from '../../lib/backend/backend.js';
import { text } from '../../lib/core/checks.js';
import { finish } from '../../lib/core/steps.js';
import { overFolds, rowsIn } from '../../lib/evaluation/folds.js';
import { deserializeModel, fitRfda, serializeModel } from '../../lib/index.js';
import { platform as browser } from '../../lib/platform/browser.js';
import { joined, nested, StoredModel, tensorsOf } from '../../lib/store/codec.js';
import { pack, unpack } from '../../lib/store/container.js';
import { projectRoot } from '../support/child.js';

test('no module of the library imports itself, even by way of types', () => {
  const importsOf = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/from '(\.[^']*)\.js'/g)].map(([, path]) =>
      join(dirname(file), `${path}.ts`),
    );
  const cleared = new Set();
  const visit = (file, trail) => {
    if (cleared.has(file)) return;
    expect(trail).not.toContain(file);
    for (const next of importsOf(file)) visit(next, [...trail, file]);
    cleared.add(file);
  };
  const files = readdirSync(`${projectRoot}lib`, { recursive: true });
  for (const file of files) if (file.endsWith('.ts')) visit(join(projectRoot, 'lib', file), []);
  expect(cleared.size).toBeGreaterThan(100);
});

test("a browser's digest is SHA-256, and its turn of the loop comes", async () => {
  const bytes = Uint8Array.from({ length: 1000 }, (_, k) => k * k);
  const digest = browser.sha256();
  digest.update(bytes.subarray(0, 77));
  await browser.nextTurn();
  digest.update(bytes.subarray(77));
  expect(digest.hex()).toBe(createHash('sha256').update(bytes).digest('hex'));
});

test("a report that names a later release's backend loads", async () => {
  const model = await fitRfda([[0], [1]], ['a', 'b'], { backend: 'js' });
  const { metadata, tensors } = finish(unpack(serializeModel(model)));
  const changed = { kind: 'rfda', model: metadata.model.replace('"js"', '"gpu"') };
  const loaded = deserializeModel(Buffer.concat(finish(pack({ metadata: changed, tensors }))));
  expect([loaded.report.backend, await loaded.predict([[0.9]])]).toEqual(['gpu', ['b']]);
});

test('a stored model holds parts, whose names do not clash', () => {
  const part = (name, value) => ({ fields: { name }, tensors: { mean: Float64Array.of(value) } });
  const { fields, tensors } = joined(part('outer', 1), nested('inner', part('inner', 2)));
  const outer = new StoredModel(fields, tensorsOf(tensors));
  const read = (stored) => [stored.field('name', text), ...stored.vector('mean')];
  expect([read(outer), read(outer.part('inner'))]).toEqual([
    ['outer', 1],
    ['inner', 2],
  ]);
});

test('a learner sees only its training rows, and is skipped where a shortcut answers', async () => {
  const backend = new Backend({ backend: 'js' });
  const x = { rows: 4, cols: 1, data: Float64Array.of(10, 11, 12, 13) };
  const trial = {
    learner: { fit: async ({ X, y }) => `${X.data} as ${y}` },
    targetsOf: (rows) => rows.map((row) => 'abcd'[row]),
  };
  const answers = await overFolds(
    backend,
    { rows: 4, takeRows: rowsIn(backend, x), testRows: [[0, 2], [3]] },
    {
      trials: [trial, trial],
      ask: async (model, X) => `${model} asked ${X.data}`,
      shortcut:
        async ({ test }) =>
        async (k) =>
          k === 1 && test[0] === 3 ? 'quick' : undefined,
    },
  );
  expect(answers).toEqual([
    ['11,13 as b,d asked 10,12', '10,11,12 as a,b,c asked 13'],
    ['11,13 as b,d asked 10,12', 'quick'],
  ]);
});

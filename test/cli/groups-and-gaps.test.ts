// What the command must pass on: gaps to select, groups to inner searches, repeats to rivals, notes to JSON.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { evaluateModel, fitClassifier, selectFeatures } from '../../lib/index.js';
import { csv, json, run } from '../support/command.js';
import { seeded } from '../support/generate.js';
import { build, range, sum, transpose } from '../support/naive.js';
import { scratch } from '../support/scratch.js';

const { file } = scratch();
const table = (name, X, columns) =>
  file(
    name,
    csv([
      [...X[0].map((_, j) => `g${j}`), ...Object.keys(columns)],
      ...X.map((row, i) => [
        ...row.map((value) => (Number.isNaN(value) ? '' : value)),
        ...Object.values(columns).map((cells) => cells[i]),
      ]),
    ]),
  );

test.concurrent('select takes gaps, and transform keeps them', async () => {
  const random = seeded(1);
  const y = range(40).map((i) => 'ab'[i % 2]);
  const X = build(40, 12, (i, j) =>
    (i + j) % 9 === 0 ? NaN : random.normal() + (j === 5 ? 6 * (i % 2) : 0),
  );
  const [data, out, report] = [
    table('gaps.csv', X, { label: y }),
    file('gaps.model', ''),
    file('gaps.html', ''),
  ];
  const found = await json(
    'select',
    data,
    '--count',
    '2',
    '--method',
    'discriminant',
    '--out',
    out,
  );
  expect(found.selected[0].name).toBe('g5');
  expect(found.report.notes[0]).toMatch(`Filled ${X.flat().filter(Number.isNaN).length} gaps`);
  const rows = await json('transform', out, data);
  expect(rows.map((row) => row.g5 ?? NaN)).toEqual(X.map((row) => row[5]));

  const means = transpose(X).map((column) => {
    const known = column.filter(Number.isFinite);
    return sum(known) / known.length;
  });
  const filled = X.map((row) => row.map((value, j) => (Number.isNaN(value) ? means[j] : value)));
  const { indices } = await selectFeatures(filled, y, { count: 4, method: 'rfe' });
  const { selected } = await json(
    'select',
    data,
    '--count',
    '4',
    '--method',
    'rfe',
    '--report',
    report,
  );
  expect(selected.map(({ feature }) => feature - 1)).toEqual([...indices]);
});

test.concurrent("the discriminant selection's search keeps groups whole", async () => {
  const random = seeded(3);
  const subjects = random.matrix(16, 28);
  const groups = range(64).map((i) => `s${i >> 2}`);
  const y = range(64).map((i) => 'ab'[(i >> 2) % 2]);
  const X = build(64, 28, (i, j) => (1 + j) * (subjects[i >> 2][j] + 0.05 * random.normal()));
  const top = async (options) =>
    (await fitClassifier(X, y, { kernel: 'linear', ...options }))
      .topFeatures(8)
      .map(({ index }) => index);
  const expected = await top({ groups });
  expect(await top({})).not.toEqual(expected);
  const { indices } = await selectFeatures(X, y, { count: 8, method: 'discriminant', groups });
  const data = table('subjects.csv', X, { subject: groups, label: y });
  const flags = ['--count', '8', '--method', 'discriminant', '--groups', 'subject'];
  const { selected } = await json('select', data, ...flags);
  expect([[...indices], selected.map(({ feature }) => feature - 1)]).toEqual([expected, expected]);
});

test.concurrent('the rival in a report is judged on all repeats', async () => {
  const random = seeded(5);
  const y = range(90).map((i) => 'ab'[i % 2]);
  const X = y.map((_, i) => {
    const [angle, radius] = [7 * random.uniform(), 1 + (i % 2) + 0.4 * random.normal()];
    return [radius * Math.cos(angle), radius * Math.sin(angle)];
  });
  const shown = async (repeats) =>
    (100 * (await evaluateModel(X, y, { repeats })).accuracy).toFixed(1);
  expect(await shown(3)).not.toBe(await shown(1));
  const report = file('rings.html', '');
  await run('evaluate', table('rings.csv', X, { label: y }), '--repeats', '3', '--report', report);
  expect(readFileSync(report, 'utf8')).toContain(` auto, which reached ${await shown(3)}%`);
});

test.concurrent('evaluate --json keeps the notes on how the file was read', async () => {
  const y = range(20).map((i) => 'ab'[i % 2]);
  const X = seeded(2).matrix(20, 12);
  const model = file('notes.model', '');
  await json('train', table('all.csv', X, { label: y }), '--task', 'auto', '--out', model);
  const fewer = table(
    'fewer.csv',
    X.map((row) => row.slice(0, -1)),
    { label: y.with(0, '').with(1, 'c') },
  );
  const [judged, folded] = await Promise.all([
    json('evaluate', fewer, '--model', model),
    json('evaluate', fewer),
  ]);
  for (const note of [/lacks 1 of the model's 12/, /for want of a label/, /has no class "c"/])
    expect(judged.notes).toContainEqual(expect.stringMatching(note));
  expect(folded.readingNotes).toContainEqual(expect.stringMatching(/for want of a label/));
});

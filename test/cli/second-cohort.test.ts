// A saved model on data that differs: --absent, --familiarity, --explain and the warning.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { chanceOfSoMany } from '../../lib/cli/unfamiliar.js';
import { fitClassifier, loadModel, saveModel } from '../../lib/index.js';
import { csv, json, run } from '../support/command.js';
import { seeded } from '../support/generate.js';
import { build, range } from '../support/naive.js';
import { scratch } from '../support/scratch.js';

const { file, path } = scratch();
const random = seeded(4);
const names = range(30).map((j) => ['=cmd()', '@two', '-three'][j] ?? `g${j}`);
const labelOf = (i) => ['+ill', 'well'][i % 2];
const draw = (rows) => build(rows, 30, (i, j) => 8 + random.normal() + (j < 6 ? 1.5 * (i % 2) : 0));
const table = (name, X, kept = range(30)) =>
  file(
    name,
    csv([
      [...kept.map((j) => names[j]), 'label'],
      ...X.map((row, i) => [...kept.map((j) => row[j]), labelOf(i)]),
    ]),
  );
const [training, fresh] = [table('training.csv', draw(120)), draw(60)];
const [auto, rfda, ordinary] = [path('auto.model'), path('rfda.model'), table('fresh.csv', fresh)];
await Promise.all([
  json('train', training, '--task', 'auto', '--out', auto),
  json('train', training, '--out', rfda),
]);
const model = await loadModel(auto);
const fewer = table('fewer.csv', fresh, range(30).slice(5).reverse());
const filled = (value) => fresh.map((row) => row.map((each, j) => (j < 5 ? value : each)));

test.concurrent(
  'absent features are refused with their importance, or taken as the flag says',
  async () => {
    const refused = await run('predict', auto, fewer);
    expect([refused.code, refused.stderr]).toEqual([
      1,
      expect.stringMatching(/lacks 5 of.* \d+\.\d% of its importance.*--absent zero/),
    ]);
    for (const [rule, value] of [
      ['zero', 0],
      ['gap', NaN],
    ]) {
      const rows = await json('predict', auto, fewer, '--absent', rule, '--probabilities');
      const { data } = await model.predictProba(filled(value));
      expect(rows.map((row) => row['p(well)'])).toEqual(
        rows.map((_, i) => expect.closeTo(data[2 * i + 1], 9)),
      );
    }
    const zeros = table('zeros.csv', filled(0));
    expect(await json('transform', rfda, fewer, '--absent', 'zero')).toEqual(
      await json('transform', rfda, zeros),
    );
    expect(
      (await run('predict', auto, table('one.csv', fresh, range(29)), '--absent', 'refuse')).code,
    ).toBe(1);
  },
);

test.concurrent('the added columns are those of the model, and stay text', async () => {
  const { stdout, stderr } = await run(
    'predict',
    auto,
    ordinary,
    '--familiarity',
    '--explain',
    '2',
  );
  expect(stderr).not.toMatch('Warning');
  const [header, ...rows] = Papa.parse(stdout.trim()).data;
  expect(header.join()).toBe(
    'prediction,familiarity,against,lead,feature1,value1,contribution1,feature2,value2,contribution2',
  );
  const [shares, explained] = [
    await model.familiarity(fresh),
    await model.explain(fresh, { count: 2 }),
  ];
  const safe = (cell) => (typeof cell === 'string' ? cell.replace(/^[-=+@]/, "'$&") : String(cell));
  expect(rows).toEqual(
    explained.map(({ label, against, lead, parts }, i) =>
      [
        label,
        shares[i],
        against,
        lead,
        ...parts.flatMap((part) => [part.name, part.value, part.contribution]),
      ].map(safe),
    ),
  );
  expect(stdout).toMatch("'=cmd()");
});

test.concurrent('under a threshold the explanation is of what was predicted', async () => {
  const rows = await json(
    'predict',
    auto,
    ordinary,
    '--explain',
    '1',
    '--probabilities',
    '--positive',
    '+ill',
    '--threshold',
    '0',
  );
  for (const row of rows) {
    expect([row.prediction, row.against]).toEqual(['+ill', 'well']);
    expect(row.lead).toBeCloseTo(Math.log(row['p(+ill)'] / row['p(well)']), 5);
  }
});

test.concurrent('a text with fewer words than --explain asks for gets empty cells', async () => {
  const texts = range(40).map((i) =>
    i % 2 ? `cheap pills offer ${i}` : `lunch meeting today ${i}`,
  );
  await saveModel(
    await fitClassifier(texts, range(40).map(labelOf), { representation: 'words' }),
    path('texts.model'),
  );
  const [row] = await json(
    'predict',
    path('texts.model'),
    file('texts.csv', 'text\npills\n'),
    '--explain',
    '2',
  );
  expect(row).toMatchObject({
    prediction: 'well',
    feature1: 'pills',
    feature2: null,
    contribution2: null,
  });
});

const changed = (change) => fresh.map((row) => row.map(change));

test.concurrent.each([
  [
    'scaled',
    changed((value) => 1000 * value),
    /another scale: their values are about (9\d\d|10\d\d) times/,
  ],
  ['one', changed((value) => 1000 * value).slice(0, 1), /another scale/],
  ['centred', changed((value, j) => (j % 2 ? value : -value)), /negative values/],
  ['shifted', changed((value, j) => value + (j % 2 ? 2 : -2)), /a shift/],
])('a file that is %s gets a warning with its cause', async (name, X, cause) => {
  const { code, stderr } = await run('predict', auto, table(`${name}.csv`, X));
  expect([code, stderr]).toEqual([0, expect.stringMatching(/Warning: .*% of the rows are unlike/)]);
  expect(stderr).toMatch(cause);
});

test.concurrent('evaluate --model warns in its notes and its report', async () => {
  const { notes } = await json(
    'evaluate',
    fewer,
    '--model',
    auto,
    '--absent',
    'zero',
    '--report',
    path('page.html'),
  );
  expect(notes.at(-1)).toMatch(/lacks features that hold \d\d/);
  expect(readFileSync(path('page.html'), 'utf8')).toMatch('lacks features that hold');
});

test.concurrent('absent features are named as the cause of unfamiliar rows', async () => {
  const plain = path('columns.model');
  await json('train', training, '--task', 'auto', '--search', 'basic', '--out', plain);
  const { stderr } = await run(
    'predict',
    plain,
    table('some.csv', fresh, range(30).slice(2)),
    '--absent',
    'zero',
  );
  expect(stderr).toMatch(/rows are unlike.*(cause is absent features|lacks features that hold)/);
});

test.concurrent('genes under their other names keep their share of the importance', async () => {
  const other = await loadModel(auto);
  other.pedigree.layout = {
    ...other.pedigree.layout,
    featureAliases: range(30).map((j) => `ENSG${j}`),
  };
  await saveModel(other, path('aliases.model'));
  const renamed = (from) =>
    file(
      `from${from}.csv`,
      csv([range(30).map((j) => `ENSG${j}`), ...fresh].map((row) => row.slice(from))),
    );
  const [share] = /\S+% of its importance/.exec((await run('predict', auto, fewer)).stderr);
  expect((await run('predict', path('aliases.model'), renamed(5))).stderr).toMatch(share);
  const whole = await run('predict', path('aliases.model'), renamed(0), '--absent', 'zero');
  expect([whole.code, whole.stderr]).toEqual([0, expect.not.stringMatching('Warning')]);
});

test('the chance of so many unfamiliar rows is that of a simulation', () => {
  const counts = range(20000).map(() => {
    // Under 0.05 means beyond all but one of 58 held-out rows.
    const limit = range(58)
      .map(random.uniform)
      .sort((a, b) => b - a)[1];
    return range(38).filter(() => random.uniform() > limit).length;
  });
  for (const count of [1, 4, 7])
    expect(
      chanceOfSoMany(count, 38, 58) / (counts.filter((each) => each >= count).length / 20000),
    ).toBeCloseTo(1, 0.5);
});

test.concurrent(
  'a model of an earlier release predicts with no warning, and has no familiarity',
  async () => {
    const old = fileURLToPath(
      new URL('../released/ad9579b/classifier-none.model', import.meta.url),
    );
    const { features } = await json('info', old);
    const far = file('far.csv', csv(build(20, features, () => 1e6 * random.normal())));
    const [plain, asked] = [
      await run('predict', old, far),
      await run('predict', old, far, '--familiarity'),
    ];
    expect([plain.code, plain.stdout.trim().split('\n').length]).toEqual([0, 21]);
    expect(plain.stderr).not.toMatch('Warning');
    expect([asked.code, asked.stderr]).toEqual([1, expect.stringMatching(/Train it again/)]);
  },
);

test.concurrent.each([
  [['predict', rfda, ordinary, '--familiarity'], /kind rfda has no --familiarity.*--task auto/],
  [['predict', rfda, ordinary, '--explain', '3'], /has no --explain/],
  [['predict', auto, ordinary, '--explain', '0'], /--explain must be/],
  [['predict', auto, ordinary, '--absent', 'none'], /--absent must be/],
  [['evaluate', ordinary, '--absent', 'zero'], /without --model/],
])('wrong usage %# is refused', async (args, message) => {
  const { code, stderr } = await run(...args);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test.concurrent(
  'a single row in another unit gets the warning, and an ordinary one does not',
  async () => {
    const scaled = (factor) =>
      table(`times-${factor}.csv`, [fresh[0].map((value) => factor * value)]);
    // Under tfidf the unit is hidden, so the row is not far out.
    const hiding = path('hiding.model');
    await json('train', training, '--task', 'auto', '--preprocess', 'tfidf', '--out', hiding);
    expect((await run('predict', hiding, scaled(1000))).stderr).toMatch(/Warning.*another scale/s);
    expect((await run('predict', hiding, scaled(1))).stderr).not.toMatch('Warning');
  },
);

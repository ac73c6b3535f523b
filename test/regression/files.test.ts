// Measurements in files, and the command.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { evaluateModel, fitRegressor, readDataset } from '../../lib/index.js';
import { csv, json, run } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { range } from '../support/naive.js';
import { npy, npz } from '../support/npy.js';
import { scratch } from '../support/scratch.js';
import { coverageOf, linearData, rmseOf } from './oracle.js';

const { file, path } = scratch();
let files = 0;
const read = (text, options = {}, ending = 'csv') =>
  readDataset(file(`${files++}.${ending}`, text), { measurement: true, ...options });

describe('reading', () => {
  test.each([
    ['a target by its name', 'a,target,b\n1,2.5,3\n4,007,6\n', {}, [2.5, 7]],
    ['a named column', 'a,fat,b\n1,1.1,3\n4,1.10,6\n', { label: 'fat' }, [1.1, 1.1]],
    [
      'the one word among wavelengths',
      'kind,fat,850,852\npork,2.5,0.1,0.2\npork,3.5,0.3,0.4\nbeef,1,0.5,0.6\n',
      { header: true },
      [2.5, 3.5, 1],
    ],
    ['a decimal comma', 'a;b;y\n1,5;2;1,234\n3;4;2,500\n', {}, [1.234, 2.5]],
    ['grouped thousands', 'a,b,y\n1.5,2,"1,234,000"\n3,4,"2,500"\n', {}, [1234000, 2500]],
    [
      'a transposed table',
      'gene,s1,s2\nage,31.5,40\ng1,1,2\ng2,3,4\n',
      { transpose: true, label: 'age' },
      [31.5, 40],
    ],
    [
      'LIBSVM',
      range(9)
        .map((i) => `${i + 0.5} 1:1 2:${i}`)
        .join('\n'),
      { format: 'libsvm' },
      range(9).map((i) => i + 0.5),
    ],
    [
      'ARFF',
      '@relation r\n@attribute a numeric\n@attribute b numeric\n@data\n1,2.5\n2,?\n3,4.5\n',
      { format: 'arff' },
      [2.5, 4.5],
    ],
  ])('%s', async (_, text, options, y) => {
    expect((await read(text, options)).y).toEqual(y);
  });

  test.each(['a,b,c', 'x,y,depth', 'replicate,900,902'])(
    'no measurement is guessed among %s',
    async (names) => {
      const found = await read(`${names}\n1.5,2.5,3.5\n4.5,5.5,6.5\n`, { header: true });
      expect([found.y, found.X.cols]).toEqual([undefined, 3]);
    },
  );

  describe('a file of targets', () => {
    const readWith = (targets, options = {}) =>
      read(
        npy('<f8', [4, 2], range(8)),
        { labels: file(`${files++}.txt`, targets), ...options },
        'npy',
      );

    test.each(['', 'fat\n'])(
      'with decimal commas is not split at them, under %j',
      async (header) => {
        const targets = `${header}20,49\n3,76\n6\n-1,5\n`;
        expect((await readWith(targets, { decimal: ',' })).y).toEqual([20.49, 3.76, 6, -1.5]);
        await expectFailure(readWith(targets), 'BAD_FILE', /"20,49" may be one target.*--decimal/);
      },
    );

    test.each(['id,age\n20,49\n3,76\n6,8\n1,5\n', '1,49\n2,76\n3,8\n4,5\n'])(
      'may have ids and whole numbers: %j',
      async (targets) => expect((await readWith(targets)).y).toEqual([49, 76, 8, 5]),
    );

    test('may have remarks beside its one column of numbers', async () => {
      const sheet = 'id,fat,remark\na,1.5,\nb,2,old\nc,3,\nd,4,wet\n';
      expect((await readWith(sheet)).y).toEqual([1.5, 2, 3, 4]);
    });

    test('says what a blank line does', () =>
      expectFailure(readWith('1.5\n\n2.5\n3.5\n'), 'BAD_FILE', /write NA for a missing target/));
  });

  test('LIBSVM rows without a target are left out, and a bad one is refused with its line', async () => {
    const found = await read('2.5 1:1\nnan 1:2\n 1:3\n4 1:4\n', { format: 'libsvm' });
    expect([found.y, [...found.X.data]]).toEqual([
      [2.5, 4],
      [1, 4],
    ]);
    expect(found.notes.join()).toMatch(/for want of a target, 2 samples of 4/);
    await expectFailure(
      read('2.5 1:1\n3,5 1:2\n', { format: 'libsvm' }),
      'BAD_FILE',
      /line 2.*target must be.*"3,5"/,
    );
  });

  test('rows without a target are left out, with a note', async () => {
    const table = 'id,a,b,y\nr1,1,2,0.5\nr2,3,4,\nr3,5,6,NA\nr4,7,8,1.5\n';
    const [X, y] = [
      npy(
        '<f8',
        [4, 2],
        range(8).map((v) => v + 1),
      ),
      npy('<f8', [4], [0.5, NaN, NaN, 1.5]),
    ];
    const sheet = file('sheet.csv', 'id,fat\nr4,1.5\nr1,0.5\nr2,\nr3,NA\n');
    for (const found of [
      await read(table),
      await read(table.replace(/,[^,\n]*$/gm, ''), { labels: sheet }),
      await read(npz({ X, y }), {}, 'npz'),
      await read(X, { labels: file('y.npy', y) }, 'npy'),
    ]) {
      expect([found.y, [...found.X.data]]).toEqual([
        [0.5, 1.5],
        [1, 2, 7, 8],
      ]);
      expect(found.notes.join()).toMatch(/Left out, for want of a target, 2 samples of 4/);
    }
  });

  test.each(['high', '<0.5', 'BDL', 'ND', 'n.d.', '5 mg', 'Inf', '1e999'])(
    'the target %s is refused with its row',
    (cell) =>
      expectFailure(
        read(`id,a,y\nr1,1,2.5\nr2,2,${cell}\nr3,3,1\n`),
        'BAD_FILE',
        /"y".*row 2 of the data \("r2"\).*finite number/,
      ),
  );
});

describe('the command', async () => {
  const { X, y, test: held } = linearData({ rows: 50, cols: 6, noise: 1, fresh: 30 });
  const featureNames = ['=a', ...'bcdef'];
  const tableOf = (name, set) =>
    file(
      name,
      csv([['id', 'fat', ...featureNames], ...set.X.map((row, i) => [`s${i}`, set.y[i], ...row])]),
    );
  const [data, later, model] = [
    tableOf('train.csv', { X, y }),
    tableOf('later.csv', held),
    path('fat.model'),
  ];
  const flags = ['--task', 'regression', '--label', 'fat'];
  const expected = await fitRegressor(X, y, { featureNames });
  const trained = await json('train', data, ...flags, '--out', model);

  test.concurrent('predict gives the value and its interval', async () => {
    expect(trained).toMatchObject({ kind: 'regressor', choice: expected.choice, features: 6 });
    const predicted = await expected.predict(held.X);
    for (const level of [undefined, 0.5]) {
      const { lower, upper } = await expected.predictInterval(held.X, { level });
      expect(
        await json('predict', model, later, ...(level ? ['--level', `${level}`] : [])),
      ).toEqual(
        range(30).map((i) => ({
          id: `s${i}`,
          prediction: predicted[i],
          lower: lower[i],
          upper: upper[i],
        })),
      );
    }
  });

  test.concurrent('predict explains, and warns of another scale', async () => {
    const scaled = tableOf('scaled.csv', { ...held, X: held.X.map((row) => row.with(0, 1000)) });
    const { stdout, stderr } = await run(
      'predict',
      model,
      scaled,
      '--familiarity',
      '--explain',
      '1',
    );
    expect(stdout).toMatch(
      /^id,prediction,lower,upper,familiarity,feature1,value1,contribution1\ns0,.*,"'=a",1000,/,
    );
    expect(stderr).toMatch(/Warning: 100.0% .* intervals may be wrong.*another scale/);
  });

  test.concurrent('features gives signs', async () => {
    const rows = await json('features', model, '--count', '5');
    expect(Object.fromEntries(rows.map(({ name, sign }) => [name, sign]))).toEqual({
      '=a': 1,
      b: -1,
      c: 1,
      d: 1,
      e: -1,
    });
  });

  test.concurrent(
    'evaluate gives the figures of evaluateModel, the predictions and a report',
    async () => {
      const [out, report] = [path('held.json'), path('fat.html')];
      const found = await json(
        'evaluate',
        data,
        ...flags,
        '--permutations',
        '4',
        '--predictions',
        out,
        '--report',
        report,
      );
      const { predictions, testRows, ...figures } = await evaluateModel(X, y, {
        task: 'regression',
        permutations: 4,
      });
      expect(found).toMatchObject(figures);
      expect(JSON.parse(readFileSync(out, 'utf8'))).toMatchObject(
        y.map((measured, i) => ({
          id: `s${i}`,
          measured,
          prediction: predictions[i],
          fold: 1 + testRows.findIndex((rows) => rows.includes(i)),
        })),
      );
      const page = readFileSync(report, 'utf8');
      expect([...page.matchAll(/<h2>(.*?)</g)].map(([, title]) => title)).toEqual([
        'Predicted against measured',
        'Residuals',
        'Permutation test',
        'Largest errors',
        'Strongest features',
        'The search',
      ]);
      expect(page.match(/<circle/g)).toHaveLength(100);
      expect(page).not.toMatch(/NaN|undefined/);
    },
  );

  test.concurrent('evaluate --model judges another file, even of one row', async () => {
    expect(await json('evaluate', later, '--model', model)).toMatchObject({
      rmse: expect.closeTo(rmseOf(await expected.predict(held.X), held.y), 9),
      coverage: expect.closeTo(coverageOf(await expected.predictInterval(held.X), held.y), 9),
    });
    const one = tableOf('one.csv', { X: [X[0]], y });
    expect(
      (await json('evaluate', one, '--model', model, '--report', path('one.html'))).r2,
    ).toBeNull();
  });

  test.concurrent.each([
    [
      ['train', data, '--task', 'auto', '--label', 'fat'],
      /look like a measurement.*--task regression/,
    ],
    [['train', data, '--task', 'regression'], /no measurement to predict.*--label/],
    [['train', data, ...flags, '--priors', 'uniform'], /--priors.*regression/],
    [['train', data, ...flags, '--positive', '1'], /--positive.*regression/],
    [['predict', model, later, '--probabilities'], /--probabilities.*intervals/],
    [['predict', model, later, '--level', '95'], /level.*between 0 and 1/],
    [['predict', model, later, '--threshold', '0.5'], /--threshold/],
    [['transform', model, later], /no transform/],
    [['features', model, '--class', '1'], /no classes/],
  ])('refusal %#', async (args, message) => {
    const { code, stderr } = await run(...args, '--out', path('never'));
    expect([code > 0, stderr]).toEqual([true, expect.stringMatching(message)]);
  });

  test('--measurement is refused for a task of classes', async () => {
    const { stderr } = await run(
      'train',
      data,
      '--label',
      'fat',
      '--measurement',
      '--out',
      path('no.model'),
    );
    expect(stderr).toMatch(/--measurement.*only --task regression/);
  });

  test.each([
    ['Average', 0],
    ['all of them', y.reduce((total, value) => total + value + 100, 0)],
  ])('a last row %j is no sample', async (id, target) => {
    const rows = X.map((row, i) => [`s${i}`, y[i] + 100, ...row]);
    const table = file(
      'summed.csv',
      csv([['id', 'fat', ...featureNames], ...rows, [id, target, ...X[0]]]),
    );
    const { stderr } = await run('evaluate', table, ...flags);
    expect(stderr).toMatch(/1 row of totals or averages[^]*1 sample of 51/);
  });

  test('a batch tells of the rows that it left out', async () => {
    tableOf('holed.csv', { X, y: y.with(3, 'NA') });
    const job = {
      id: 1,
      task: 'regression',
      data: 'holed.csv',
      read: { label: 'fat' },
      out: 'holed.model',
    };
    const { note } = JSON.parse(
      (await run('batch', file('jobs.jsonl', JSON.stringify(job)))).stdout,
    );
    expect(note).toMatch(/for want of a target, 1 sample of 50: "s3"/);
  });
});

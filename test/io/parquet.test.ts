import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { describe, expect, test } from 'vitest';
import { readFile } from '../../lib/files/read-file.js';
import { FisherSketchError, readDataset } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { mutations, scratch } from '../support/scratch.js';
import { caseFile, rowsOf, trainOn } from './reading.js';
import { classes, expectTable, genes, samples, table, writtenTable } from './the-table.js';

const { file, path } = scratch();
const parquet = (columns: Record<string, unknown[]>, options = {}) =>
  new Uint8Array(
    parquetWriteBuffer({
      columnData: Object.entries(columns).map(([name, data]) => ({ name, data })),
      ...options,
    }),
  );
const geneColumns = (from = 0, to = 6) =>
  Object.fromEntries(genes.map((name, j) => [name, table.slice(from, to).map((row) => row[j])]));
const part = (from, to) => ({ ...geneColumns(from, to), group: classes.slice(from, to) });
const twelve = (first, second) => [...Array(6).fill(first), ...Array(6).fill(second)];
const setsOf = ({ Y, labelNames }) =>
  rowsOf(Y).map((row) => labelNames.filter((_, k) => row[k] === 1));

describe('what pandas and pyarrow write is the table', () => {
  const forms = 'default label-index categorical nullable float32 arrays lists long'.split(' ');
  test.each([
    ...forms.flatMap((form) => [`${form}.parquet`, `${form}.csv`]),
    ...['row-groups', 'pages-v2', 'spark-dense', 'spark-mixed'].map((form) => `${form}.parquet`),
    ...['no-index', 'european', 'scalars', 'wrapped'].map((form) => `${form}.csv`),
  ])('%s', async (name) => void (await expectTable(writtenTable(name))));

  test.each([
    ['named-index', samples],
    ['kept-index', ['40', '3', '17', '9', '21', '5']],
    ['range-index', ['101', '102', '103', '104', '105', '106']],
  ])('%s, whose index names the rows', async (form, ids) => {
    for (const name of [`${form}.parquet`, `${form}.csv`])
      expect((await expectTable(writtenTable(name))).ids).toEqual(ids);
  });

  test('with an index of two levels', async () => {
    const name = writtenTable('multi-index.parquet');
    expect((await expectTable(name)).ids).toEqual(['7/1', '7/2', '8/1', '8/2', '9/1', '9/2']);
    expect((await expectTable(name, { groups: 'patient' })).groups).toEqual([...'778899']);
  });

  test('with genes for an index', async () => {
    const sheet = samples.map((id, i) => `${id},${classes[i]}`).reverse();
    const labels = file('sheet.csv', ['sample,group', ...sheet].join('\n'));
    expect((await expectTable(writtenTable('genes.parquet'), { labels })).featureNames).toEqual(
      genes,
    );
  });

  test('gzipped', async () => {
    const bytes = gzipSync(readFileSync(writtenTable('default.parquet')));
    await expectTable(file('t.parquet.gz', bytes));
  });
});

test('a pandas index is neither the label nor a feature', async () => {
  const data = await trainOn(caseFile('pandas-index.parquet'));
  expect([data.featureNames, data.y]).toEqual([['f1', 'f2', 'f3'], twelve(0, 1)]);
});

test("Spark's sparse vectors stay sparse", async () => {
  const data = await trainOn(caseFile('spark-sparse.parquet'));
  for (const { X } of [data, await data.replay()]) {
    expect(X).toMatchObject({ rows: 12, cols: 50, data: new Float64Array(36).fill(1) });
    expect([...X.indices.subarray(0, 6)]).toEqual([0, 10, 30, 1, 11, 31]);
  }
});

test('a list of labels for each row is a set', async () => {
  const data = await readDataset(caseFile('label-lists.parquet'));
  expect([data.X.cols, data.y, setsOf(data).slice(0, 3).join(' ')]).toEqual([
    3,
    undefined,
    '0,3 1,4 2,3',
  ]);
  const moods = await readDataset(writtenTable('moods.parquet'));
  expect([moods.labelNames, setsOf(moods)]).toEqual([
    ['joy', 'fear', 'calm'],
    [['joy'], ['joy', 'calm'], [], ['fear'], ['fear', 'calm']],
  ]);
});

test("Hugging Face's classes have their names, and −1 is no label", async () => {
  const name = caseFile('class-labels.parquet');
  const data = await trainOn(name);
  expect(data.y.join()).toBe('neg,neg,neg,neg,pos,pos,pos,pos');
  expect((await data.replay()).X.rows).toBe(12);
  const training = { cols: 3, featureNames: data.featureNames, layout: { labelName: 'label' } };
  expect((await readFile(name, {}, { training })).dataset.y.join('')).toBe('00001111');
});

test('only a null is a missing label', async () => {
  expect((await readDataset(caseFile('class-na.parquet'))).y).toEqual(twelve('NA', 'EU'));
  const label = ['null', 'N/A', null, 'null', 'N/A', 'other'];
  const { y } = await readDataset(file('words.parquet', parquet({ ...geneColumns(), label })));
  expect(y).toEqual(label.filter(Boolean));
});

test('columns of one name are all kept', async () => {
  const { notes } = await expectTable(caseFile('repeated-names.parquet'));
  expect(notes.join()).toMatch(/Several features are named "gA"/);
});

test.each([
  ['pandas-index', ['f1', 'sick'], [0.13, 0]],
  ['label-lists', ['embedding[0]', 'labels[0]'], [0.13, 0]],
  ['spark-sparse', ['features.size', 'features.indices[1]'], [50, 10]],
  ['repeated-names', ['gA', 'gD'], [12, 95]],
])(
  'a model with the features of an earlier release still reads %s',
  async (name, featureNames, row) => {
    const training = { cols: 2, featureNames, layout: {} };
    const { dataset } = await readFile(
      caseFile(`${name}.parquet`),
      {},
      { training, labelUse: 'unused' },
    );
    expect(rowsOf(dataset.X)[0]).toEqual(row);
  },
);

test('an ignored column is not read', async () => {
  const ragged = caseFile('ragged.parquet');
  await expectFailure(readDataset(ragged), 'BAD_FILE', /row 2.*"tokens".*--ignore/);
  const data = await trainOn(ragged, { ignore: ['tokens'] });
  expect([data.X.cols, data.y, (await data.replay()).X]).toEqual([3, twelve('a', 'b'), data.X]);
  await expectFailure(readDataset(writtenTable('lz4-column.parquet')), 'BAD_FILE', /LZ4/);
  await expectTable(writtenTable('lz4-column.parquet'), { ignore: ['blob'] });
});

test('a list that is uneven only after the first rows is refused, or ignored', async () => {
  const rows = Array.from({ length: 1100 }, (_, i) => i);
  const element = { name: 'element', type: 'DOUBLE', repetition_type: 'OPTIONAL' };
  const schema = [
    { name: 'root', num_children: 2 },
    { ...element, name: 'x' },
    { name: 'v', repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    element,
  ];
  const columns = { x: rows.map((i) => i / 2), v: rows.map((i) => (i === 1050 ? [1] : [1, 2])) };
  const name = file('late.parquet', parquet(columns, { schema, rowGroupSize: 400 }));
  await expectFailure(readDataset(name, { label: false }), 'BAD_FILE', /row 1051.*--ignore/);
  const { X } = await readDataset(name, { label: false, ignore: 'v' });
  expect([...X.data]).toEqual(columns.x);
});

test('nulls at every depth are gaps, over many pages', async () => {
  const data = await readDataset(writtenTable('nulls.parquet'), { missing: 'keep' });
  const row = (i) => [
    i % 7 === 0 ? NaN : i / 4,
    ...(i % 11 === 0 ? [NaN, NaN] : [i, i % 5 === 0 ? NaN : i % 3]),
    ...[i % 2, i, 0 - i, i % 9],
  ];
  expect(data.featureNames).toEqual(['x', 'v[0]', 'v[1]', 's.a', 's.b[0]', 's.b[1]', 'm.p']);
  expect(rowsOf(data.X)).toEqual(Array.from({ length: 299 }, (_, i) => row(i)));
});

test('pages that are unpacked in several steps keep every value', async () => {
  const x = Array.from({ length: 70_000 }, (_, i) => (i % 3 === 0 ? 0.5 : i / 8));
  const compressors = { GZIP: (bytes) => gzipSync(bytes, { level: 1 }) };
  for (const codec of ['SNAPPY', 'GZIP']) {
    const bytes = parquet({ x }, { codec, compressors, rowGroupSize: x.length });
    const { X } = await readDataset(file('long.parquet', bytes), { label: false });
    expect(X.data.every((value, i) => value === x[i]) && X.rows).toBe(x.length);
  }
});

test('a wide table keeps its columns in order', async () => {
  const columns = Array.from({ length: 1500 }, (_, j) => [`g${j}`, [j + 0.5, -j - 0.5]] as const);
  const bytes = parquet({ ...Object.fromEntries(columns), label: ['a', 'b'] });
  const { X, featureNames } = await readDataset(file('wide.parquet', bytes));
  expect(featureNames).toEqual(columns.map(([name]) => name));
  expect(rowsOf(X)).toEqual([0, 1].map((i) => columns.map(([, values]) => values[i])));
});

describe('a folder of parts', () => {
  const folder = (name, files) => {
    for (const [each, contents] of Object.entries(files))
      file(`${name}/${each}`, typeof contents === 'string' ? contents : parquet(contents));
    return path(name);
  };

  test('is one table', async () => {
    const { X, y } = await readDataset(caseFile('parts.parquet'));
    expect([X.rows, X.cols, y]).toEqual([12, 3, twelve('a', 'b')]);
    const { group, ...last } = part(4, 6);
    await expectTable(
      folder('parts', {
        'part-10.parquet': { group, ...last },
        'part-2.parquet': part(0, 4),
        'part-3.parquet': part(0, 0),
        'part-4.parquet': '',
        '.part-2.parquet.crc': 'x',
        _metadata: part(0, 2),
        '_temporary/part-0.parquet': part(0, 2),
        'README.md': 'Six samples',
      }),
    );
  });

  test('has a column for the names of its folders', async () => {
    const { X, y, ids } = await readDataset(writtenTable('partitioned'));
    const inOrder = (list) => [...list.slice(3), ...list.slice(0, 3)];
    expect([rowsOf(X), y, ids]).toEqual([table, classes, samples].map(inOrder));
    const coded = folder('coded', {
      'kind=a%2Fb/0.parquet': geneColumns(0, 3),
      'kind=c/0.parquet': geneColumns(3, 5),
      'kind=__HIVE_DEFAULT_PARTITION__/0.parquet': geneColumns(5, 6),
    });
    expect((await readDataset(coded)).y).toEqual(['a/b', 'a/b', 'a/b', 'c', 'c']);
  });

  test('must have each column that is used in every part', async () => {
    const name = folder('uneven', {
      'a.parquet': part(0, 3),
      'b.parquet': { ...part(3, 6), extra: [1.5, 2.5, 3.5] },
    });
    await expectFailure(readDataset(name), 'BAD_FILE', /a.parquet.*"extra".*--ignore/);
    await expectTable(name, { ignore: ['extra'] });
  });

  test.each([
    ['split', { 'train-0.parquet': part(0, 3), 'test-0.parquet': part(3, 6) }, /split/],
    [
      'delta',
      { 'a.parquet': part(0, 6), '_delta_log/0.json': '', '_delta_log/1.json': '' },
      /Delta/,
    ],
    ['cut', { 'a.parquet': part(0, 3), 'b.parquet': 'PAR1 and no more' }, /b.parquet.*cut off/],
  ])('is refused if it is not one whole table: %s', (name, files, message) =>
    expectFailure(readDataset(folder(name, files)), 'BAD_FILE', message),
  );
});

test.each(['nulls', 'pages-v2', 'spark-mixed'])(
  'a damaged %s.parquet gives a result or a coded error',
  (name) => {
    const bytes = readFileSync(writtenTable(`${name}.parquet`));
    const overwritten = fc
      .tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(255))
      .map(([at, value]) => Uint8Array.from(bytes).fill(value, at, at + 1));
    const property = fc.asyncProperty(fc.oneof(mutations(bytes), overwritten), async (changed) => {
      const result = await readDataset(file('damaged.parquet', changed)).catch((error) => error);
      if (result instanceof FisherSketchError) return;
      if (result instanceof Error) throw result;
      expect(result.X.data.every(Number.isFinite)).toBe(true);
    });
    return fc.assert(property, { seed: 1, numRuns: 60, endOnFailure: true });
  },
);

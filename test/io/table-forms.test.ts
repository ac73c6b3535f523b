// Tables of text that are laid out in other ways than a sample a row, with a number in each cell.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readFile } from '../../lib/files/read-file.js';
import { readDataset } from '../../lib/index.js';
import { csv, json, run } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { scratch } from '../support/scratch.js';
import { caseFile, rowsOf, trainOn } from './reading.js';
import { classes, expectTable, genes, samples, table, writtenTable } from './the-table.js';

const { file, path } = scratch();
const save = (rows, name = 'table.csv') => file(name, csv(rows));
const count = (length, make) => Array.from({ length }, (_, i) => make(i));
const withLast = (name, cells) =>
  save([[...genes, name], ...table.map((row, i) => [...row, cells[i]])]);
const geneRows = genes.map((name, j) => [name, ...table.map((row) => row[j])]);

describe('NA', () => {
  test('is a class among codes of its own form', async () => {
    const { y, notes } = await readDataset(caseFile('class-na.csv'));
    expect([y.join(), notes.join()]).toEqual([
      'NA,EU,SA,'.repeat(4).slice(0, -1),
      expect.stringMatching(/"NA" is taken as a class/),
    ]);
  });

  test.each([
    ['NA,APAC,EMEA,NA,APAC,EMEA', 6],
    ['NA,AML,ALL,AML,AML,ALL', 5],
    ['NA,no,no,ok,ok,ok', 5],
    ['NA,,EU,NA,EU,EU', 5],
  ])('among %s leaves %i rows', async (cells, rows) => {
    expect((await readDataset(withLast('label', cells.split(',')))).X.rows).toBe(rows);
  });

  test('stays a class beside one mistyped code', async () => {
    const text = readFileSync(caseFile('class-na.csv'), 'utf8').replace('EU', 'eu.');
    expect((await readDataset(file('typo.csv', text))).X.rows).toBe(12);
  });

  test('is a class in a sheet and in a row, and may be a group', async () => {
    const regions = ['NA', 'NA', 'NA', 'EU', 'EU', 'EU'];
    const labels = save(
      [['sample', 'region'], ...samples.map((id, i) => [id, regions[i]])],
      'y.csv',
    );
    await expectTable(save([['gene', ...samples], ...geneRows]), { labels }, regions);
    await expectTable(save([['id', ...samples], ['class', ...regions], ...geneRows]), {}, regions);
    const grouped = await readDataset(withLast('site', regions), { groups: 'site', label: false });
    expect(grouped.groups).toEqual(regions);
  });
});

describe('the long form', () => {
  const long = table.flatMap((row, i) =>
    row.map((value, j) => [samples[i], classes[i], genes[j], value]),
  );
  const head = ['sample', 'group', 'gene', 'value'];

  test.each([
    ['as it is usually named', () => caseFile('long.csv')],
    ['under other names', () => save([['mouse', 'arm', 'thing', 'reading'], ...long])],
    ['without a header', () => save(long)],
    [
      'with its columns in another order',
      () => save([head, ...long].map((row) => row.toReversed())),
    ],
    [
      'with facts about the samples and the features',
      () =>
        save([[...head, 'age', 'size'], ...long.map((row, k) => [...row, 30 + (k >> 2), k % 4])]),
    ],
  ])('is the table, %s', async (_, make) => {
    const { ids, featureNames, notes } = await expectTable(make());
    expect([ids, featureNames, notes.join()]).toEqual([
      samples,
      genes,
      expect.stringMatching(/long form.*--no-long/),
    ]);
  });

  test.each([
    ['sample by sample', (k) => [k >> 11, k % 2048], [3, 2048]],
    ['feature by feature', (k) => [k % 2048, k >> 11], [2048, 3]],
  ])('is found when its first rows show only one: %s', async (_, cellOf, [rows, cols]) => {
    const body = count(3 * 2048, cellOf).map(([i, j]) => [
      `s${i}`,
      'ab'[i % 2],
      `g${j}`,
      i * cols + j,
    ]);
    const { X } = await readDataset(save([head, ...body]));
    expect(X).toEqual({ rows, cols, data: Float64Array.from(count(3 * 2048, Number)) });
  });

  test('and the wide one serve the same model', async () => {
    const [fromLong, fromWide] = await Promise.all(
      ['long.csv', 'the-table.csv'].map((name) => trainOn(caseFile(name))),
    );
    expect(rowsOf((await fromLong.replay(caseFile('the-table.csv'))).X)).toEqual(table);
    expect(rowsOf((await fromWide.replay(caseFile('long.csv'))).X)).toEqual(table);
    expect(rowsOf((await fromLong.replay(save([head, ...long.slice(4, 8)]))).X)).toEqual([
      table[1],
    ]);
  });

  test('is left as it is on request, and then for its model too', async () => {
    const data = await trainOn(caseFile('long.csv'), { long: false });
    expect([data.X.rows, data.X.cols, (await data.replay()).X]).toEqual([24, 1, data.X]);
  });

  test('is refused with a remedy that works, where it could be read in two ways', async () => {
    const two = save([[...head.with(3, 'tpm'), 'count'], ...long.map((row, k) => [...row, k * k])]);
    await expectFailure(readDataset(two), 'BAD_FILE', /long form.*"tpm", "count".*--features/);
    await expectTable(two, { features: ['tpm'] });
    const mistyped = save([head, ...long.with(1, long[1].with(1, 'CTL'))]);
    await expectFailure(readDataset(mistyped), 'BAD_FILE', /long form.*"group".*differs/);
    const totalled = save([head, ...long, ['Total', '', '', 925]]);
    await expectFailure(readDataset(totalled), 'BAD_FILE', /long form.*"gene".*empty cell/);
    const twice = save([head, ...long, long[0]]);
    await expectFailure(readDataset(twice), 'BAD_FILE', /long form.*"s1".*"gA".*--no-long/);
    expect((await readDataset(twice, { long: false })).X.rows).toBe(25);
  });

  test('has a gap for a row that it lacks', () =>
    expectFailure(readDataset(save([head, ...long.slice(1)])), 'BAD_FILE', /"s1".*"gA".*missing/));

  test('is not taken for repeated measurements, unless it is asked for', async () => {
    const visits = save([['patient', 'group', 'visit', 'score'], ...long]);
    expect((await readDataset(visits)).X.rows).toBe(24);
    await expectTable(visits, { long: 'visit' });
    const treated = save([['patient', 'drug', 'score'], ...long.map((row) => row.toSpliced(1, 1))]);
    expect((await readDataset(treated)).y.slice(0, 4)).toEqual(genes);
  });
});

describe('numeric names', () => {
  const replay = async (name) => (await trainOn(caseFile('wavenumbers.csv'))).replay(name);

  test('match if rounding pairs them', async () => {
    const { X, notes } = await replay(caseFile('wavenumbers-rounded.csv'));
    expect([rowsOf(X), notes.join()]).toEqual([table, expect.stringMatching(/rounding/)]);
  });

  test.each([
    ['1000,1004,1008,1012', table],
    ['1000.123413,1003.981201,1007.839111,1011.696899', table],
    ['1.0001e3,1.004e+03,1007.8391,1011.7', table],
    ['1011.7,1007.8,1004.0,1000.1', table.map((row) => row.toReversed())],
    ['1004,1000,1012,1008', table.map(([a, b, c, d]) => [b, a, d, c])],
  ])('match %s', async (header, rows) => {
    expect(rowsOf((await replay(save([[header], ...rows]))).X)).toEqual(table);
  });

  test.each(['1000.32,1004.18,1008.04,1011.90', '1000.12,1000.1,1007.84,1011.70'])(
    'that do not pair are still no sample: %s',
    (header) => expectFailure(replay(save([[header], ...table])), 'BAD_FILE', /lacks/),
  );

  test('are a header beside any name for the classes', async () => {
    const text = readFileSync(caseFile('wavenumbers.csv'), 'utf8').replace('label', 'origin');
    await expectTable(file('origin.csv', text));
  });

  test('of another instrument are not taken for a sample', () =>
    expectFailure(replay(save([[700, 690, 680, 670], ...table])), 'BAD_FILE', /--header/));

  test('are not found in a first row of data', async () => {
    expect(rowsOf((await replay(save(table))).X)).toEqual(table);
    const counted = await trainOn(
      save([
        [0, 1, 2, 'label'],
        [0.5, 0.5, 0.5, 'a'],
      ]),
    );
    expect(
      (
        await counted.replay(
          save([
            [0.1, 1.2, 2.3],
            [5.5, 7.5, 3.5],
          ]),
        )
      ).X.rows,
    ).toBe(2);
  });
});

describe('a cell with a list of numbers', () => {
  const withLists = (write) =>
    save([
      ['id', 'v', 'label'],
      ...table.map((row, i) => [samples[i], `"${write(row, i)}"`, classes[i]]),
    ]);

  test('is that many features', async () => {
    const { X, featureNames } = await readDataset(caseFile('vectors.csv'), { label: 3 });
    expect(rowsOf(X)).toEqual(table.map((row) => row.map((value) => value / 100)));
    expect(featureNames).toEqual(['embedding[0]', 'embedding[1]', 'embedding[2]', 'embedding[3]']);
  });

  test.each([
    ['PostgreSQL', (row) => `{${row}}`],
    ['pgvector, sparse', (row) => `{${row.map((value, j) => `${j + 1}:${value}`)}}/4`],
    ['a tuple', (row) => `(${row.join(', ')})`],
    ['NumPy', (row) => `[ ${row.map((value) => value.toExponential(2)).join('\n  ')}]`],
    ["NumPy's repr", (row) => `array([${row.join('., ')}.], dtype=float32)`],
    ['PyTorch', (row) => `tensor([[${row.join(', ')}]], device='cuda:0')`],
    ['Spark', (row) => `(4,[0,1,2,3],[${row}])`],
    ['R', (row) => `c(${row.join(', ')})`],
  ])('may come from %s', async (_, write) => void (await expectTable(withLists(write))));

  test.each(['\t', ';'])('needs neither quotes nor a header beside %j', async (delimiter) => {
    const lines = table.map((row, i) => `[${row.join(', ')}]${delimiter}${classes[i]}`);
    await expectTable(file('bare.txt', lines.join('\n')));
  });

  test('may stand among other features, and be a gap', async () => {
    const rows = table.map(([a, b, c, d], i) => [
      a,
      i === 5 ? '' : `"[${b}, ${c}]"`,
      d,
      classes[i],
    ]);
    const { X } = await readDataset(save([['a', 'v', 'd', 'label'], ...rows]), { missing: 'keep' });
    expect(rowsOf(X)).toEqual(table.with(5, [45, NaN, NaN, 64]));
  });

  test.each([
    ['cut short', () => writtenTable('cut-short.csv'), /line 2.*cut short/],
    [
      'cut short later',
      () => withLists((row, i) => (i < 5 ? `[${row}]` : '[1 ... 4]')),
      /cut short/,
    ],
    ['uneven', () => withLists((row, i) => `[${row.slice(Number(i === 4))}]`), /line 6.*3 values/],
    ['infinite', () => withLists((row) => `[${row}, inf]`), /not a finite/],
    ['beyond its size', () => withLists(() => '(4,[1,4],[1.0,2.0])'), /within its size/],
  ])('is refused if it is %s', (_, make, message) =>
    expectFailure(readDataset(make()), 'BAD_FILE', message),
  );
});

describe('a cell with a list of labels', () => {
  const quoted = (cells) => cells.map((cell) => `"${cell}"`);

  test.each([
    ['tags', ["['a b']", "['a b', 'c']", '[]', "['c']", "['c' 'a b']", '{c}'], ['a b', 'c']],
    ['label', ['[1, 0]', '[1, 1]', '[0, 0]', '[0, 1]', '[1, 1]', '[0, 1]'], ['0', '1']],
    ['labels', ['[2]', '[2, 10]', '[]', '[10]', '[10 2]', '[10.0]'], ['2', '10']],
  ])('is a set, under %s', async (name, cells, names) => {
    const { X, Y, labelNames } = await readDataset(withLast(name, quoted(cells)));
    expect([rowsOf(X), rowsOf(Y).join(' '), labelNames]).toEqual([
      table,
      '1,0 1,1 0,0 0,1 1,1 0,1',
      names,
    ]);
  });

  test.each([
    [['[0, 10]', '[10, 20]'], undefined],
    [['[Blautia]', '[Dorea]'], undefined],
    [
      ["['a']", "['b']"],
      ['a', 'b'],
    ],
    [
      ['[1, 0, 0]', '[0, 0, 1]'],
      [0, 2],
    ],
  ])('is a class for %j', async (pair, named) => {
    const each = ([first, second]) => classes.map((name) => (name === 'ctl' ? first : second));
    await expectTable(withLast('label', quoted(each(pair))), {}, each(named ?? pair));
  });
});

describe('texts', () => {
  test('may have numbers for labels, and no header', async () => {
    const { texts, y } = await readDataset(caseFile('no-header.tsv'));
    expect([texts.length, texts[0], y]).toEqual([6, 'works well and is quick', [1, 0, 1, 0, 1, 0]]);
    const first = await readDataset(save(texts.map((text, i) => [i % 4, text])));
    expect([first.texts, first.y]).toEqual([texts, [0, 1, 2, 3, 0, 1]]);
  });

  test('may have any number of lines', async () => {
    const { texts } = await readDataset(caseFile('long-text.csv'));
    expect(texts[6]).toBe(count(120, (i) => `line ${i} of a slow mail`).join('\n'));
    const mail = count(3000, (i) => `line ${i}; "so", to speak`).join('\n');
    const rows = [
      ['text', 'label'],
      [`"${mail.replaceAll('"', '""')}"`, 'a'],
      ['one more', 'b'],
    ];
    expect((await readDataset(save(rows))).texts).toEqual([mail, 'one more']);
  });

  test('keep their rows when they are empty', async () => {
    const { replay } = await trainOn(caseFile('long-text.csv'));
    const textsOf = async (text) => (await replay(file('new.csv', text))).texts;
    expect((await replay(caseFile('new-texts.csv'))).texts).toEqual([
      'lovely and quick',
      '',
      'it came broken',
    ]);
    expect(await textsOf('text\n""\nso slow\n""\n')).toEqual(['', 'so slow', '']);
    expect(await textsOf('text,label\nso slow,\n#sad day,\n')).toEqual(['so slow', '#sad day']);
    expect((await replay(file('new.csv', 'text\nso slow\n\nso quick\n'))).notes.join()).toMatch(
      /line 3/,
    );
  });
});

describe('ids that look like numbers at first', () => {
  const late = (name, idOf, words) =>
    save([
      [name, 'a', 'label'],
      ...[...count(1010, idOf), ...words].map((id, i) => [id, i % 7, 'xy'[i % 2]]),
    ]);

  test('are ids', async () => {
    const data = await trainOn(caseFile('late-text-ids.csv'));
    expect([data.X.rows, data.featureNames, data.ids.at(-1)]).toEqual([
      1202,
      ['gA', 'gB'],
      'blank.B',
    ]);
    const unnamed = await trainOn(late('tube', (i) => 5000 + 3 * i, ['blankA', '7b']));
    expect([unnamed.featureNames, (await unnamed.replay()).X]).toEqual([['a'], unnamed.X]);
  });

  test.each([
    ['measurements', (i) => i / 8, ['low', 'high']],
    ['counts that repeat', (i) => i % 50, ['low', 'high']],
    ['counts with one slip', (i) => 5000 + 3 * i, ['oops']],
  ])('are not %s', (_, valueOf, words) =>
    expectFailure(readDataset(late('weight', valueOf, words)), 'BAD_FILE', /line 1012.*is text/),
  );
});

describe('classes across a table mean that its samples are columns', () => {
  const numbers = [1, 1, 1, 2, 2, 2];
  const marked = ['ctl', 'ctl.1', 'ctl.2', 'case', 'case.1', 'case.2'];

  test.each([
    ['a row', () => caseFile('class-row.csv')],
    [
      'a row under another name',
      () => save([['id', ...samples], ['Diet', ...classes], ...geneRows]),
    ],
    ['a last row', () => save([['name', ...samples], ...geneRows, ['class', ...classes]])],
    [
      'a row under numeric ids',
      () => save([['', 5, 1, 17, 40, 22, 9], ['Class', ...classes], ...geneRows]),
    ],
    [
      'a row of numbers',
      () => save([['name', ...samples], ['Group', ...numbers], ...geneRows]),
      numbers,
    ],
    ['a header', () => save([['class', ...classes], ...geneRows])],
    ['a header with no corner', () => save([classes, ...geneRows.map((row) => row.slice(1))])],
    ['a header of numbers', () => save([['', ...numbers], ...geneRows]), numbers],
    ['a header that pandas made unique', () => save([['', ...marked], ...geneRows])],
    [
      'a header, beside the kinds of the features',
      () =>
        save([['name', ...classes, 'origin'], ...geneRows.map((row, j) => [...row, 'uv'[j % 2]])]),
    ],
  ])('%s', async (_, make, y = classes) => {
    expect((await expectTable(make(), {}, y)).notes.join()).toMatch(/\(--transpose\)/);
  });

  test('a last column of small counts is no label under such a header', async () => {
    const rows = count(30, (i) => [`g${i}`, ...count(5, (j) => 100 * j + 7 * i), i % 2]);
    expect((await readDataset(save([['name', ...classes], ...rows]))).y).toEqual(classes);
    const numbered = classes.map((name, i) => `${name}_${i + 1}`);
    await expectFailure(
      readDataset(save([['name', ...numbered], ...rows])),
      'BAD_FILE',
      /--transpose/,
    );
  });

  test('a row of units does not', async () => {
    const rows = [
      ['id', ...genes],
      ['unit', 'mg', 'mg', 'ml', 'ml'],
      ...table.map((row, i) => [samples[i], ...row]),
    ];
    await expectFailure(readDataset(save(rows), { label: 'gD' }), 'BAD_FILE', /"mg" is text/);
  });
});

describe("a row with a sheet's ids is the header", () => {
  const ids = [105, 101, 117, 140, 122, 109];
  const sheet = () =>
    save([['sample', 'group'], ...ids.map((id, i) => [id, classes[i]]).sort()], 'ids.csv');

  test.each([
    ['under any corner', [['miRNA', ...ids], ...geneRows]],
    ['with no corner', [ids, ...geneRows]],
    ['above unnamed features', [ids, ...geneRows.map((row) => row.slice(1))]],
    ['below other names', [['run', ...samples], ['tube', ...ids], ...geneRows]],
  ])('%s', async (_, rows) => {
    for (const transpose of [true, undefined]) {
      const data = await expectTable(save(rows), { labels: sheet(), transpose });
      expect(data.ids).toEqual(ids.map(String));
    }
  });

  test('but not a row of counts that are ids by chance', async () => {
    const rows = count(8, (i) => count(4, (j) => 1 + ((i + 3 * j) % 8)));
    const labels = save([['id', 'label'], ...count(8, (i) => [i + 1, 'ab'[i % 2]])], 'counted.csv');
    expect(rowsOf((await readDataset(save(rows), { labels, id: false })).X)).toEqual(rows);
  });

  test('and labels that are paired by order say that the ids were not used', async () => {
    const { notes } = await readDataset(save(table), { labels: sheet() });
    expect(notes.join()).toMatch(/in their order. The ids there were not used/);
  });
});

describe.each([
  'the-table.csv',
  'class-row.csv',
  'long.csv',
  'vectors.csv',
  'class-na.csv',
  'wavenumbers.csv',
  'long-text.csv',
])('%s reads the same', (name) => {
  const text = readFileSync(caseFile(name), 'utf8');
  const outsideQuotes = (mark, other) =>
    text.replace(new RegExp(`("[^"]*")|${mark}`, 'g'), (_, quoted) => quoted ?? other);
  const [header] = text.split('\n');
  test.each([
    ['with semicolons', outsideQuotes(',', ';')],
    ['with tabs', outsideQuotes(',', '\t')],
    ['with bars', outsideQuotes(',', '|')],
    ['in UTF-16', Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['in Windows-1252, under a title', Buffer.from(`Étude 12\n\n${text}`, 'latin1')],
    ['under a padded title', `Study 12${header.replace(/[^,]/g, '')}\n${text}`],
    ['with its header in capitals', text.replace(header, header.toUpperCase())],
    ['with empty rows', `\n${outsideQuotes('\n', `\n\n${header.replace(/[^,]/g, '')}\n`)}`],
  ])('%s', async (_, contents) => {
    const plain = await trainOn(caseFile(name));
    const other = file('other.csv', contents);
    const { X, y, texts } = await readDataset(other);
    expect([X, y, texts]).toEqual([plain.X, plain.y, plain.texts]);
    expect((await plain.replay(other)).X).toEqual(plain.X);
  });
});

test('advice on gaps names --task only where a task is chosen', async () => {
  const adviceFor = (purpose, options = {}) =>
    readFile(caseFile('gaps.csv'), options, purpose).then(String, ({ message }) => message);
  const training = { cols: 1, featureNames: ['gB'], layout: {} };
  expect(await adviceFor({})).toMatch(/--task auto/);
  for (const advice of [
    adviceFor({ labelUse: 'optional' }),
    adviceFor({ training }),
    adviceFor({}, { missing: 'refuse' }),
  ])
    expect(await advice).toMatch(/^(?!.*--task).*fill them in/i);
});

test.concurrent.each([
  ['long.csv', [], 6],
  ['label-lists.parquet', ['--task', 'multilabel'], 12],
  ['spark-sparse.parquet', [], 12],
])('the command trains on %s, and predicts it with no flags', async (name, flags, rows) => {
  const model = path(`${name}.model`);
  const trained = await run('train', caseFile(name), '--out', model, ...flags);
  expect(trained.code, trained.stderr).toBe(0);
  expect(await json('predict', model, caseFile(name))).toHaveLength(rows);
});

import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readDataset } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { scratch } from '../support/scratch.js';

const { file } = scratch();
const X = [
  [1.5, -2, 30],
  [0.25, 4.5, 10],
  [3, 1e-7, 20.5],
  [7.125, 0, 10],
  [2.5, -1.5, 5],
  [9, 8.75, 1],
];
const y = ['é€', 'b', 'é€', 'b', 'b', 'é€'];
const names = ['g1', 'g2', 'g3'];
const ids = ['s1', 's2', 's3', 's4', 's5', 's6'];
const body = X.map((row, i) => [...row, y[i]]);
const cells = [[...names, 'kind'], ...body];
const join = (rows, delimiter = ',') => `${rows.map((row) => row.join(delimiter)).join('\n')}\n`;
const each = (change) => cells.map((row) => row.map(change));
const before = (column) => cells.map((row, i) => [column[i], ...row]);
const clean = join(cells);
const commas = each((cell) => String(cell).replace('.', ','));
const read = (contents, options?) => readDataset(file('table.csv', contents), options);

function expectClean(data, featureNames: string[] | undefined) {
  expect(data.X).toEqual({ rows: 6, cols: 3, data: Float64Array.from(X.flat()) });
  expect([data.y, data.featureNames]).toEqual([y, featureNames]);
}

describe('a table reads like the clean one', () => {
  test.each([
    ['clean', clean, /labels are in column 4/],
    ['a byte-order mark', `\ufeff${clean}`],
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le'), /UTF-16/],
    ['UTF-16, big-endian without a mark', Buffer.from(clean, 'utf16le').swap16(), /UTF-16/],
    ['Windows-1252', Buffer.from(clean.replaceAll('€', '\x80'), 'latin1'), /Windows-1252/],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['CR', clean.replaceAll('\n', '\r')],
    ['no last line break', clean.trim()],
    ['gzip', gzipSync(clean)],
    ['tabs', join(cells, '\t'), /tabs/],
    ['runs of spaces', join(cells, '   '), /spaces/],
    ['semicolons with decimal commas', join(commas, ';'), /decimal mark is a comma/],
    ['tabs with decimal commas', join(commas, '\t'), /decimal mark is a comma/],
    ["Excel's hint", `sep=;\n${join(cells, ';')}`],
    ['quotes', join(each((cell) => `"${cell}"`))],
    ['stray spaces', join(each((cell) => ` ${cell} `))],
    ['spaces round quotes', join(each((cell) => ` "${cell}" `))],
    ['empty rows', `\n${clean.replaceAll('\n', '\n\n,,,\n')}`],
    ['empty columns', join(cells.map(([a, ...rest]) => ['', a, '', ...rest, '', '']))],
    ['a title', `Study 12\n\n${clean}`, /title/],
    ['a padded title', `Study,,,\nSaved,today,,\n,,,\n${clean}`, /line 1 to 2/],
    ['a title with commas', `Study, of, mice\n${clean}`, /title/],
    ['comments', `# a, "b\n# c\n${clean}# end\n`, /comments/],
    ["NumPy's commented header", `# ${clean}`, /Line 1 names/],
    ["pandas' index", join(before(['', 0, 1, 2, 3, 4, 5])), /named by column 1/],
    ['a shuffled index', join(before(['Unnamed: 0', 7, 1, 9, 3, 4, 5]))],
    ["R's row names", join([cells[0], ...before(['', ...ids]).slice(1)])],
    ['a numeric id', join(before(['Patient_ID', 71, 13, 13, 3, 44, 5]))],
    ['a counter', join(before(['nr', 1, 2, 3, 4, 5, 6]))],
    ['the label first', join(cells.map((row) => [row[3], ...row.slice(0, 3)]))],
  ])('%s', async (_, contents, note = /./) => {
    const data = await read(contents);
    expectClean(data, names);
    expect(data.notes.join(' ')).toMatch(note);
  });

  test('without a header', async () => expectClean(await read(join(body)), undefined));

  test('with numbers for names', async () => {
    expectClean(await read(join([[0, 1, 2, 'label'], ...body])), ['0', '1', '2']);
    expectClean(await read(join([[0, 1, 2, 3], ...body])), ['0', '1', '2']);
  });

  test.each(['KIND', 4, -1])('with the label %s', async (label) =>
    expectClean(await read(clean, { label }), names),
  );

  test.each([true, undefined])('with features in rows, transpose %s', async (transpose) => {
    const turned = [['gene', ...ids], ...names.map((name, j) => [name, ...X.map((row) => row[j])])];
    const pairs = ids.map((id, i) => [id, y[i]]).reverse();
    const labels = file('labels.csv', join([['sample', 'kind'], ['extra', 'b'], ...pairs]));
    const data = await read(join(turned, '\t'), { labels, transpose });
    expectClean(data, names);
    expect(data.ids).toEqual(ids);
    expectClean(await read(join([...turned, ['class', ...y]]), { transpose: true }), names);
  });

  test('with a row of numeric labels', async () => {
    const data = await read('gene,a,b,c\ng1,1.5,2,3\nclass,0,1,0\ng2,4,5,6\n', { transpose: true });
    expect([[...data.X.data], data.y]).toEqual([
      [1.5, 4, 2, 5, 3, 6],
      [0, 1, 0],
    ]);
  });

  test('across the borders of chunks', async () => {
    const wide = seeded(1).matrix(8, 9000);
    const rows = wide.map((row, i) => [`"${y[i % 6]},\n""x"""`, ...row]);
    const data = await read(join(rows).replaceAll('\n', '\r\n'));
    expect([...data.X.data].join()).toBe(wide.join());
    expect(data.y[0]).toBe('é€,\n"x"');
  });
});

test('labels are numbers only where nothing is lost', async () => {
  const labelsOf = async (...labels) =>
    (await read(join([['x', 'label'], ...labels.map((label) => [0.5, label])]))).y;
  expect(await labelsOf('-1', '+1', '1.0')).toEqual([-1, 1, 1]);
  expect(await labelsOf('01', '1', '1')).toEqual(['01', '1', '1']);
  expect(await labelsOf('1.1', '1.10', '1.1')).toEqual(['1.1', '1.10', '1.1']);
});

test('a label column is no feature beside a file of labels', async () => {
  const table = join([[...names, 'class'], ...X.map((row, i) => [...row, i % 2])]);
  expectClean(await read(table, { labels: file('y.txt', y.join('\n')) }), names);
});

test.each([
  ['an empty cell', clean.replace('4.5', ''), /line 3, column 2 \("g2"\): the value is missing/],
  ['NA', clean.replace('4.5', 'NA'), /line 3, column 2.*missing \(NA\)/],
  ['text', clean.replace('4.5', '0x10'), /line 3, column 2.*"0x10" is text/],
  ['infinity', clean.replace('4.5', '1e999'), /not a finite number/],
  ['a short row', clean.replace('4.5,', ''), /line 3, column 4: the row has 3 cells/],
  ['a long row', clean.replace('4.5', '4,5'), /line 3, column 5: the row has 5 cells/],
  ['a short header', clean.replace('g1,', ''), /line 1.*3 cells/],
  ['a cut-off row', clean.slice(0, -8), /line 7.*cut off/],
  ['an open quote', `${clean}1,2,3,"b`, /line 8: a quote/],
  ['cut-off gzip', gzipSync(clean).subarray(0, -9), /gzip data is cut off/],
  ['no label at all', 'x,label\n1.5,\n2.5,NA\n', /column 2.*label is missing for 2 samples/],
  ['two label columns', join(before(['label', ...y])).replace('kind', 'label'), /could be in/],
  ['a repeated name', clean.replace('g1', 'kind'), /columns 1 and 4/, { label: 'kind' }],
  ['a name like none', clean, /The columns run from ".+" to ".+"/, { label: 'diagnosis' }],
  ['a misspelt name', clean, /Did you mean "kind"/, { label: 'knd' }],
  ['ids as labels', join(before(['s', ...ids])), /look like ids/, { label: 1, ignore: 'kind' }],
  ['a measurement', join([names, ...X]), /column 3.*measurement/],
  ['thousands or decimals', 'a\tlabel\n1,234\tx\n2,500\ty\n', /line 2.*thousands/],
  ['two decimal marks', 'a;label\n1,5;x\n2.5;y\n', /line 3.*decimal mark/],
  ['a typo in a first row of data', join(body).replace('-2', '-2x'), /line 1.*data or the names/],
  [
    'a stray byte',
    Buffer.concat([Buffer.from(clean), Buffer.of(0xe9, 10)]),
    /not UTF-8 throughout/,
  ],
  ['only a header', 'a,b,label\n', /no rows/],
  ['nothing', '', /empty/],
])('%s is refused', (_, contents, message, options = undefined) =>
  expectFailure(read(contents, options), 'BAD_FILE', new RegExp(`table.csv.*${message.source}`)),
);

test('labels that do not match the rows are refused', async () => {
  const table = join(before(['id', ...ids]).map((row) => row.slice(0, 4)));
  const withLabels = (text) => read(table, { labels: file('y.csv', text) });
  await expectFailure(withLabels('a\nb\na\n'), 'BAD_FILE', /3 labels.*6 rows/);
  await expectFailure(withLabels('t1,a\nt2,b\n'), 'BAD_FILE', /no label for "s1"/);
  await expectFailure(withLabels('s1,a\ns1,b\n'), 'BAD_FILE', /line 2.*twice/);
});

describe('lines that skip the CSV parser', () => {
  test.each([
    ['quoted text', '"id","a","b","label"', (i, y) => `"s,${i}",${i}.5,-1e-3,"${y}"`],
    ['a doubled quote', 'id,a,b,label', (i, y) => `"s""${i}",${i}.5,-1e-3,${y}`],
    ['padding', 'id, a, b, label', (i, y) => `s${i}, ${i}.5, -1e-3, ${y}`],
    ['quoted decimal commas', 'id,a,b,label', (i, y) => `s${i},"${i},5",-1e-3,${y}`],
    ['blanks', 'id a b label', (i, y) => `s${i} ${i}.5 -1e-3 ${y}`],
  ])('give the same table: %s', async (_, header, line) => {
    // The low bytes of the last are a comma and a quote.
    const y = ['é', 'b', 'ĬĢ', 'é', 'b', 'ĬĢ'];
    const text = [header, ...y.map((label, i) => line(i, label))].join('\n');
    const read = await readDataset(file('plain.csv', text));
    expect([...read.X.data]).toEqual(y.flatMap((_label, i) => [i + 0.5, -0.001]));
    expect(read.y).toEqual(y);
  });

  test('do not take the delimiter for a decimal comma', async () => {
    const { X: read } = await readDataset(file('marks.csv', 'a,b\n"1,5",2\n3,4\n'), {
      label: false,
    });
    expect([...read.data]).toEqual([1.5, 2, 3, 4]);
  });

  test('may be longer than a chunk of the file', async () => {
    const rows = [0, 1, 2].map((i) => Array.from({ length: 30_000 }, (_, j) => (i + j) / 7));
    const text = rows.map((row, i) => `${row.join()},${'aяa'[i]}`).join('\r\n');
    const read = await readDataset(file('long.csv', text), { header: false });
    expect(read.X.data).toEqual(Float64Array.from(rows.flat()));
    expect(read.y).toEqual(['a', 'я', 'a']);
  });
});

test.each(['CAFÉ', 'café.', 'cafe\u0301', 'ｃａｆé'])(
  'a label like another is noted: %s',
  async (odd) => {
    const table = (last) => file('alike.csv', `x,label\n1.5,café\n2,CD4+\n3,CD4-\n4,${last}\n`);
    const { y, notes } = await readDataset(table(odd));
    expect(y[3]).toBe(odd);
    expect(notes.join()).toMatch(/"café" and .* two classes/);
    expect((await readDataset(table('café'))).notes.join()).not.toMatch(/two classes/);
  },
);

describe('a label file that pandas wrote with its index', () => {
  const indexed = (rows) => rows.map((row, i) => [i === 0 ? '' : i - 1, ...row]);
  const table = [['sample', ...names], ...X.map((row, i) => [ids[i], ...row])];
  const backwards = (prefix) =>
    indexed([['sample', 'label'], ...ids.map((id, i) => [prefix + id, y[i]]).reverse()]);
  const withSheet = (rows, sheet) => read(join(rows), { labels: file('sheet.csv', join(sheet)) });

  test.each([
    ['without', table],
    ['with', indexed(table)],
  ])('is joined by its ids or refused, for data %s an index', async (_, rows) => {
    expect((await withSheet(rows, backwards(''))).y).toEqual(y);
    await expectFailure(withSheet(rows, backwards('lab-')), 'BAD_FILE', /ids here are "lab-s6"/);
  });

  test('is taken in order if it has no other ids', async () => {
    const sheet = indexed([['age', 'label'], ...y.map((label, i) => [70 - 3 * i, label])]);
    expect((await withSheet(table, sheet)).y).toEqual(y);
  });
});

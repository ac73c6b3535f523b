import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readDataset } from '../../lib/index.js';
import { run } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { scratch } from '../support/scratch.js';
import { caseFile, rowsOf, trainOn } from './reading.js';

const { file, path } = scratch();
const table = [
  [11, 52, 7, 90],
  [14, 57, 9, 84],
  [12, 55, 4, 88],
  [31, 21, 8, 81],
  [35, 26, 5, 95],
  [33, 23, 6, 86],
];
const y = ['ctl', 'ctl', 'ctl', 'case', 'case', 'case'];
const sheet = (name = 'sheet.csv') => ({ labels: caseFile(name) });
const textOf = (name) => readFileSync(caseFile(name), 'utf8');

test.each([
  ['numeric-genes.tsv', { ...sheet(), id: 1 }],
  ['runs.csv', sheet('runs-sheet.csv')],
  ['class-rows.tsv', {}, /header repeats/],
  ['class-rows.tsv', { transpose: true, label: 'diet', ignore: ['site', 'subject_id'] }],
  ['series_matrix.txt', {}, /"state"/],
  ['genes.tsv', { ...sheet('two-factor-sheet.csv'), label: 'treatment' }],
  ['genes.tsv', { ...sheet('hash-header-sheet.tsv'), label: 'Diet' }],
  ['taxonomy.tsv', sheet(), /left out: "taxonomy"/],
  ['read-counts.tsv', sheet(), /"Start"/],
  ['with-blanks.tsv', sheet(), /"blank1", "qc1"/, 8],
  ['unlabelled.csv', {}, /"s7"/, 7],
  ['quote.tsv', sheet()],
  ['repeated-gene.tsv', sheet(), /named "gB"/],
  ['r-names.tsv', sheet('r-names-sheet.csv'), /"X1.a" is "1-a"/],
  ['calls.csv', { ...sheet('calls-sheet.csv'), id: 'probe', ignore: ['flag'] }],
  ['table.gct', sheet('table.cls')],
  ['orange.tab', {}],
])(
  '%s gives the table, and is read again for prediction (%#)',
  async (name, options, note = /./, rows = 6) => {
    const data = await trainOn(caseFile(name), options);
    expect([rowsOf(data.X), data.y]).toEqual([table, y]);
    expect(data.notes.join(' ')).toMatch(note);
    const again = rowsOf((await data.replay()).X);
    expect([again.length, again.slice(0, 6)]).toEqual([rows, table]);
  },
);

test('features match by name: numeric ones, and in another letter case', async () => {
  const genes = await trainOn(caseFile('numeric-genes.tsv'), { ...sheet(), id: 1 });
  expect(rowsOf((await genes.replay(caseFile('numeric-genes-reordered.tsv'))).X)).toEqual(table);
  const upper = await (await trainOn(caseFile('plain.csv'))).replay(caseFile('new-upper-case.csv'));
  expect([rowsOf(upper.X), upper.notes.join()]).toEqual([
    [[12, 54, 6, 88]],
    expect.stringMatching(/letter case/),
  ]);
});

test('a tenth of the features may be absent, if the model allows it', async () => {
  const names = [...'abcdefghij'];
  const { replay } = await trainOn(
    file('ten.csv', `${names},label\n${names.map((_, j) => j + 0.5)},x\n`),
  );
  const lacking = (count) =>
    file('less.csv', `${names.slice(count)}\n${names.slice(count).map(() => 2)}\n`);
  const lenient = [{ missing: 'keep' }, { toleratesAbsent: true }];
  expect(rowsOf((await replay(lacking(1), ...lenient)).X)).toEqual([[NaN, ...Array(9).fill(2)]]);
  await expectFailure(replay(lacking(2), ...lenient), 'BAD_FILE', /lacks 2/);
  await expectFailure(replay(lacking(1)), 'BAD_FILE', /lacks 1/);
});

test('a choice among candidates names the others and the flag', async () => {
  const notesOf = async (name, options) =>
    (await readDataset(caseFile(name), options)).notes.join();
  expect(await notesOf('genes.tsv', sheet('two-factor-sheet.csv'))).toMatch(/"treatment".*--label/);
  expect(await notesOf('numbered.csv', { header: true, label: '1' })).toMatch(/'#1'/);
  expect((await readDataset(caseFile('numbered.csv'), { header: true, label: '#1' })).y).toEqual([
    1, 1, 1, 2, 2, 2,
  ]);
});

test.each([
  ['plain.csv', { features: '3-4' }],
  ['plain.csv', { features: 'gB-gC' }],
  ['plain.csv', { ignore: ['*A', '#5'] }],
  ['genes.tsv', { ...sheet(), features: ['gB', 'gC'] }],
  ['genes.tsv', { ...sheet(), ignore: ['gA', '*D'] }],
])('columns and rows are chosen: %s (%#)', async (name, options) => {
  const data = await readDataset(caseFile(name), options);
  expect([rowsOf(data.X), data.y]).toEqual([table.map((row) => row.slice(1, 3)), y]);
});

test('groups come from the table or the sheet, and are never features', async () => {
  const [plain, grouped] = await Promise.all(
    [{}, { groups: 'subject_id' }].map((options) => trainOn(caseFile('replicates.csv'), options)),
  );
  expect([plain.X.cols, grouped.X.cols, plain.ids.slice(0, 3)]).toEqual([
    40,
    40,
    ['p0', 'p0', 'p0'],
  ]);
  expect(grouped.groups).toEqual(plain.ids);
  const byNumber = await trainOn(caseFile('plain.csv'), { groups: 'gC' });
  expect([byNumber.groups[0], (await byNumber.replay()).X.cols]).toEqual(['7', 3]);
  const joined = await readDataset(caseFile('genes.tsv'), {
    ...sheet('two-factor-sheet.csv'),
    groups: 'tissue',
  });
  expect([joined.y, joined.groups.slice(0, 2)]).toEqual([y, ['liver', 'lung']]);
});

test('gaps are all counted, or kept', async () => {
  await expectFailure(
    readDataset(caseFile('gaps.csv')),
    'BAD_FILE',
    /3 gaps.*"gB", "gC", "gD".*--task auto/,
  );
  const { X } = await readDataset(caseFile('gaps.csv'), { missing: 'keep' });
  expect([...X.data.keys()].filter((k) => Number.isNaN(X.data[k]))).toEqual([1, 14, 19]);
});

test.each([
  ['a\tlabel\n1,234\tx\n2,500\ty\n', /--decimal/, { decimal: '.' }, [1234, 2500]],
  [
    'a,u,v\n1.5,x,p\n2.5,y,q\n3.5,x,q\n4.5,y,p\n',
    /"u".*"v".*--label/,
    { label: 'u' },
    [1.5, 2.5, 3.5, 4.5],
  ],
  [
    'a,b,c,label\n1.5,2,3,x\n2.5,oops,4,y\n3.5,4,eh,x\n',
    /2 columns: "b", "c"/,
    { ignore: ['b', 'c'] },
    [1.5, 2.5, 3.5],
  ],
  ['a,b,label\n1.5,5%,x\n2.5,6%,y\n', /--ignore/, { ignore: 'b' }, [1.5, 2.5]],
  ['a,b,label\n1.5,NA,x\n2.5,1,y\n', /leave out "b"/, { ignore: 'b' }, [1.5, 2.5]],
  [
    'm,a,b\nu,1.5,2.5\nv,3.5,4.5\nw,5.5,6.5\n',
    /--transpose/,
    { transpose: true },
    [1.5, 3.5, 5.5, 2.5, 4.5, 6.5],
  ],
])("a message's advice works (%#)", async (text, advice, options, values) => {
  await expectFailure(readDataset(file('advice.csv', text)), 'BAD_FILE', advice);
  expect([...(await readDataset(path('advice.csv'), options)).X.data]).toEqual(values);
});

test.each([
  ['1,234', '2.5'],
  ['1.234', '2,5'],
  ['1 234', '2,5'],
  ['1,234.0', '2.5'],
])('thousands that can be read one way are read: %s, %s', async (big, small) => {
  const { X } = await readDataset(file('big.tsv', `a\tlabel\n${small}\tx\n${big}\ty\n`));
  expect([...X.data]).toEqual([2.5, 1234]);
});

test('remarks are left out, and a leak is pointed out', async () => {
  const rows = Array.from(
    { length: 20 },
    (_, i) => `${(i % 2) + i / 100},${(i * 7) % 5},${'ab'[i % 2]},${i === 3 ? 'redo' : ''}`,
  );
  const { featureNames, notes } = await readDataset(
    file('leak.csv', `score,f,kind,remarks\n${rows.join('\n')}`),
  );
  expect(featureNames).toEqual(['score', 'f']);
  expect(notes.join()).toMatch(/text.*"remarks".*"score" alone predicts/);
});

describe('texts', () => {
  const texts = [
    'lunch at noon then',
    '"Win" a prize now',
    'see you soon',
    'claim your prize',
    'back by six',
    'free prize today',
  ];
  const labels = texts.map((_, i) => (i % 2 ? 'bad' : 'good'));
  const jsonl = texts.map((text, i) => JSON.stringify({ text, label: labels[i] })).join('\n');
  const folder = () => {
    texts.forEach((text, i) => file(`mail/${labels[i]}/${i}.txt`, text));
    return path('mail');
  };

  test.each([
    ['a table', () => caseFile('texts.tsv')],
    ['a table with a header', () => file('t.tsv', `kind\tsaid\n${textOf('texts.tsv')}`)],
    ['JSON Lines', () => file('t.jsonl', jsonl)],
    ['a folder', folder],
  ])('come from %s', async (_, make) => {
    const data = await trainOn(make());
    const pairs = (list, classes) => list.map((text, i) => [text, classes[i]]).sort();
    expect([data.X.rows, data.X.cols, pairs(data.texts, data.y)]).toEqual([
      6,
      0,
      pairs(texts, labels),
    ]);
    expect((await data.replay()).texts).toEqual(data.texts);
  });

  test('are found again in a plain list', async () => {
    const { replay } = await trainOn(caseFile('texts.tsv'));
    expect((await replay(file('new.txt', 'well, a prize\nyes, at 6\n'))).texts).toEqual([
      'well, a prize',
      'yes, at 6',
    ]);
  });

  test('are refused by a task for numbers', async () => {
    const { code, stderr } = await run('train', caseFile('texts.tsv'), '--out', path('t.model'));
    expect([code, stderr]).toEqual([1, expect.stringMatching(/--task auto/)]);
  });
});

test('inspect shows how a file is read', async () => {
  const { stdout } = await run('inspect', caseFile('gaps.csv'), '--json');
  expect(JSON.parse(stdout)).toMatchObject({
    rows: 6,
    features: 4,
    gaps: 3,
    label: 'group',
    id: 'sample',
    classes: [
      { label: 'ctl', rows: 3 },
      { label: 'case', rows: 3 },
    ],
  });
});

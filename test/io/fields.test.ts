// The option `fields`, which reads a table as records; and tags beside texts or records.
import { describe, expect, test } from 'vitest';
import { readDataset } from '../../lib/index.js';
import { csv } from '../support/command.js';
import { range } from '../support/naive.js';
import { scratch } from '../support/scratch.js';
import { quotedCsv, tickets } from '../support/tickets.js';
import { rowsOf, theTable, writtenFile, xlsx } from './reading.js';

const { file } = scratch();
const { records, y, ids } = tickets(24);
const objects = records.map((record, i) => ({ ticket_id: ids[i], ...record, label: y[i] }));
const table = [Object.keys(objects[0]), ...objects.map(Object.values)];
const plain = file('tickets.csv', quotedCsv(table));
const read = (name, rows, options = {}) =>
  readDataset(file(name, quotedCsv(rows)), { fields: 'auto', ...options });
/** A table with one more column, whose cells repeat in turn. */
const withColumn = (name, cells, rows = 12) => [
  ['size', name, 'label'],
  ...range(rows).map((i) => [i / 2, cells[i % cells.length], 'ab'[i % 2]]),
];
const valuesOf = async (name, cells, options = {}) =>
  (await read('column.csv', withColumn(name, cells), options)).records
    .slice(0, cells.length)
    .map((record) => record[name]);

describe("fields: 'auto'", () => {
  const arff = [
    '@relation tickets',
    '@attribute ticket_id string',
    '@attribute plan {free,pro,team}',
    '@attribute seats numeric',
    '@attribute opened date "yyyy-MM-dd"',
    '@attribute subject string',
    `@attribute label {${[...new Set(y)]}}`,
    '@data',
    ...table.slice(1).map((row) => row.map((cell) => (cell === null ? '?' : `'${cell}'`)).join()),
  ];
  test.each([
    ['csv', quotedCsv(table)],
    ['tsv', table.map((row) => row.join('\t')).join('\n')],
    ['xlsx', xlsx(table)],
    ['json', JSON.stringify(objects)],
    ['jsonl', objects.map((object) => JSON.stringify(object)).join('\n')],
    ['arff', arff.join('\n')],
  ])('%s gives the records, without the id and the label', async (ending, contents) => {
    const found = await readDataset(file(`all.${ending}`, contents), { fields: 'auto' });
    expect(found.records).toEqual(records);
    expect(found).toMatchObject({ y, ids, X: { rows: 24, cols: 0 } });
    expect(found.fields).toEqual({ seats: 'number', opened: 'date' });
    const gaps = records.flatMap(Object.values).filter((value) => value === null).length;
    expect(found.notes).toContain(`The data has ${gaps} gaps.`);
  });

  test('Parquet gives them too, and a long table then keeps its rows', async () => {
    const found = await readDataset(writtenFile('tables/long.parquet'), { fields: 'auto' });
    const { X, featureNames } = theTable;
    expect(found.records).toEqual(
      featureNames.flatMap((variable, j) => X.map((row) => ({ variable, value: row[j] }))),
    );
  });

  test('without it those columns are left out, and a note names the flag', async () => {
    const found = await readDataset(plain, { missing: 'keep' });
    expect(found.featureNames).toEqual(['seats']);
    expect(found.records).toBeUndefined();
    expect(found.notes.join()).toMatch(/"plan", "opened", "subject".*--fields auto/);
    expect(found.notes.join()).not.toMatch(/ids in .* repeat/);
  });

  test('texts that never repeat are not taken for the ids', async () => {
    const rows = range(12).map((i) => [`my parcel number ${i} is late`, i / 2, 'ab'[i % 2]]);
    const found = await read('no-id.csv', [['problem', 'size', 'label'], ...rows]);
    expect(found.ids).toBeUndefined();
    expect(found.records[3]).toEqual({ problem: 'my parcel number 3 is late', size: 1.5 });
  });

  test('further ids are no fields, even if they are numbers or repeat', async () => {
    const rows = range(12).map((i) => [
      `r${i}`,
      9000 - 7 * i,
      `u${i % 3}`,
      `s${i % 4}`,
      i / 2,
      'ab'[i % 2],
    ]);
    const found = await read('ids.csv', [
      ['id', 'OrderId', 'userID', 'shop_id', 'size', 'label'],
      ...rows,
    ]);
    expect(found.records[1]).toEqual({ size: 0.5 });
    expect(found.notes).toContain('Not used as features: "OrderId", "userID", "shop_id".');
    expect(found.notes.join()).toMatch(/"userID"\) repeat.*--groups/);
    expect(found.ids[1]).toBe('r1');
  });

  test('a row may start with an id such as #1001, and have a text of several lines', async () => {
    const subjects = range(12).map((i) => `hello,\n# ${i} is late\n\nplease help`);
    const rows = subjects.map((subject, i) => [`#${1001 + i}`, subject, 'ab'[i % 2]]);
    const found = await read('orders.csv', [['order', 'subject', 'label'], ...rows]);
    expect(found.records).toEqual(subjects.map((subject) => ({ subject })));
  });

  test('a table of categories alone has its header found', async () => {
    const rows = range(12).map((i) => [
      ['red', 'blue'][i % 2],
      ['s', 'm', 'l'][i % 3],
      'ab'[i % 2],
    ]);
    const named = await read('words.csv', [['colour', 'cut', 'sold'], ...rows], { label: -1 });
    const bare = await read('bare.csv', rows, { label: -1 });
    expect(named.records[0]).toEqual({ colour: 'red', cut: 's' });
    expect(bare.records.map(Object.values)).toEqual(named.records.map(Object.values));
  });

  test('a category is not taken for the label where the last column is as likely', async () => {
    const rows = range(12).map((i) => [['red', 'blue'][i % 2], i / 2, i % 3]);
    await expect(read('which.csv', [['colour', 'size', 'sold'], ...rows])).rejects.toThrow(
      /could be in column 1 \("colour"\) or column 3 \("sold"\)/,
    );
  });

  test('a column that is empty in the first rows may hold categories later', async () => {
    const rows = withColumn('coupon', [''], 3000).with(3000, [1, 'spring', 'b']);
    const found = await read('late.csv', rows);
    expect(found.records.map(({ coupon }) => coupon)).toEqual([
      ...Array(2999).fill(null),
      'spring',
    ]);
  });

  test('categories that differ only in their spelling are pointed out', async () => {
    const { notes } = await read('spelt.csv', withColumn('plan', ['pro', 'free', 'Pro']));
    expect(notes.join()).toMatch(/"pro" and "Pro" are spelt differently.*categories of "plan"/);
  });

  test('rows without a label go with all their fields', async () => {
    const found = await read('unlabelled.csv', table.with(2, table[2].with(-1, '')));
    expect(found.records).toEqual(records.toSpliced(1, 1));
  });

  test('a column may be named __proto__', async () => {
    const found = await read('proto.csv', withColumn('__proto__', ['x', 'y', 'z']));
    expect(Object.entries(found.records[1])).toContainEqual(['__proto__', 'y']);
  });

  test.each([
    ['lists', ["['a', 'b']", '[]', '{c}', ''], [['a', 'b'], [], ['c'], null]],
    ['bands', ['[0, 10]', '[10, 20]'], ['[0, 10]', '[10, 20]'], { fields: 'extra=category' }],
    ['a missing category', ['rent', 'NA', 'none'], ['rent', null, 'none']],
    ['NA among codes', ['EMEA', 'NA', 'APAC'], ['EMEA', 'NA', 'APAC']],
    ['dates with the day first', ['01/02/2024', '31/01/2024'], ['2024-02-01', '2024-01-31']],
    ['dates with the month first', ['01/02/2024', '1/31/24'], ['2024-01-02', '2024-01-31']],
    ['dates in words', ['5 Mar 2024', 'March 6, 2024'], ['2024-03-05', '2024-03-06']],
    [
      'times',
      ['2024-03-05 1:30 PM', '2024-03-05 09:00:01+02'],
      ['2024-03-05T13:30:00', '2024-03-05T09:00:01+02:00'],
    ],
  ])('%s', async (_, cells, expected, options = {}) => {
    expect(await valuesOf('extra', cells, options)).toEqual(expected);
  });
});

describe('named fields', () => {
  test.each(['plan=category, Subject=text', { plan: 'category', subject: 'text' }])(
    '%j takes those beside the numbers',
    async (fields) => {
      const found = await readDataset(plain, { fields });
      expect(found.fields).toEqual({ plan: 'category', seats: 'number', subject: 'text' });
      expect(found.records[0]).toEqual({ ...records[0], opened: undefined });
    },
  );

  test('numbers that are named as a category keep their spelling', async () => {
    expect(await valuesOf('zip', ['01234', '99'], { fields: 'zip=category' })).toEqual([
      '01234',
      '99',
    ]);
  });

  test('"auto" goes with names', async () => {
    const found = await readDataset(plain, { fields: 'auto,subject=ignored' });
    expect(Object.keys(found.records[0])).toEqual(['plan', 'seats', 'opened']);
  });
});

test.each([
  ['an unknown kind', table, { fields: 'plan=colour' }, 'INVALID_ARGUMENT', /plan=colour/],
  ['an unknown column', table, { fields: 'plam=category' }, 'BAD_FILE', /"plam"/],
  [
    'the label',
    table,
    { fields: 'label=category', label: 'label' },
    'BAD_FILE',
    /holds the labels/,
  ],
  ['transpose', table, { transpose: true }, 'INVALID_ARGUMENT', /does not go with fields/],
  [
    'a gap',
    withColumn('plan', ['a', 'b', '']),
    { missing: 'refuse' },
    'BAD_FILE',
    /line 4, column 2 \("plan"\)/,
  ],
  [
    'an ambiguous date',
    withColumn('day', ['01/02/2024', '03/04/2024']),
    {},
    'BAD_FILE',
    /line 2, column 2 \("day"\).*day or the month/,
  ],
  [
    'a date that does not exist',
    withColumn('day', ['2024-01-05']).with(5, [1, '2024-02-30', 'a']),
    {},
    'BAD_FILE',
    /line 6, column 2 \("day"\): "2024-02-30"/,
  ],
  [
    'a word among numbers',
    withColumn('rooms', [1, 2, 3, 'many']),
    {},
    'BAD_FILE',
    /line 5.*"rooms=category"/,
  ],
  [
    'two columns of one name',
    withColumn('size', ['s', 'm']),
    {},
    'BAD_FILE',
    /several columns are named "size"/,
  ],
])('refuses %s', async (_, rows, options, code, message) => {
  await expect(read('refused.csv', rows, options)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test('a format without columns refuses the option', async () => {
  await expect(readDataset(file('a.svm', '1 1:2\n2 2:1\n'), { fields: 'auto' })).rejects.toThrow(
    /fields \(--fields\) does not apply/,
  );
});

describe('tags', () => {
  const sets = [['billing', 'urgent'], [], ['login'], ['urgent']];
  const texts = range(8).map((i) => `please look at problem ${i} for me`);
  const tagsIn = ({ Y, labelNames }) => rowsOf(Y).map((row) => labelNames.filter((_, k) => row[k]));

  test.each([
    ['bars', (set) => set.join('|')],
    ['semicolons', (set) => set.join(';')],
    ['commas', (set) => set.join(', ')],
    ['JSON', (set) => JSON.stringify(set)],
  ])('written with %s, beside texts and beside records', async (_, write) => {
    const rows = [['text', 'tags'], ...texts.map((text, i) => [text, write(sets[i % 4])])];
    const ofTexts = await read('tags.csv', rows, { multiLabel: true, fields: undefined });
    const ofRecords = await read('tags.csv', rows, { multiLabel: true });
    expect(ofTexts.texts).toEqual(texts);
    expect(ofRecords.records).toEqual(texts.map((text) => ({ text })));
    for (const found of [ofTexts, ofRecords]) expect(tagsIn(found)).toEqual([...sets, ...sets]);
  });

  test('a delimiter at the end of each line does not make the header a row', async () => {
    const rows = [['text', 'tags', ''], ...texts.map((text, i) => [text, ['a|b', 'A'][i % 2], ''])];
    const found = await read('trailing.csv', rows, { multiLabel: true, fields: undefined });
    expect(found.texts).toEqual(texts);
    expect(found.notes.join()).toMatch(/"A" and "a" are spelt differently/);
  });

  test('a bar in a class stays, unless sets of labels are asked for', async () => {
    const path = file(
      'bars.csv',
      csv([
        ['size', 'tags'],
        [1.5, 'a|b'],
        [2.5, 'c'],
      ]),
    );
    const { y, notes } = await readDataset(path);
    expect(y).toEqual(['a|b', 'c']);
    expect(notes.join()).toMatch(/one class.*--task multilabel/);
  });
});

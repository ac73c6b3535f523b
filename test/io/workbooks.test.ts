import { expect, test } from 'vitest';
import { readDataset } from '../../lib/index.js';
import { runProgram } from '../support/child.js';
import { main } from '../support/command.js';
import { expectFailure } from '../support/engines.js';
import { scratch } from '../support/scratch.js';
import {
  caseFile,
  rowsOf,
  sheetData,
  tableOf,
  theTable,
  trainOn,
  workbook,
  writtenFile,
  xlsx,
} from './reading.js';

const { file } = scratch();
const { X, y, ids, featureNames } = theTable;
const cells = (): unknown[][] => [
  ['sample', ...featureNames, 'group'],
  ...X.map((row, i) => [ids[i], ...row, y[i]]),
];
const merges = (...ranges) =>
  `<mergeCells>${ranges.map((ref) => `<mergeCell ref="${ref}"/>`).join('')}</mergeCells>`;
const read = (bytes, options = {}) => readDataset(file('t.xlsx', bytes), options);
const styles = (...codes) => ({
  'xl/styles.xml': `<styleSheet><numFmts>${codes.map((code, k) => `<numFmt numFmtId="${164 + k}" formatCode='${code}'/>`).join('')}</numFmts><cellXfs><xf numFmtId="0"/>${codes.map((_, k) => `<xf numFmtId="${164 + k}"/>`).join('')}</cellXfs></styleSheet>`,
});
const styled = (value) => ({ xml: ` s="1"><v>${value}</v></c>` });

test.each([
  caseFile('date-style.xlsx'),
  caseFile('stray-cell.xlsx'),
  ...[
    'openpyxl-report',
    'pandas-openpyxl',
    'pandas-turned',
    'pandas-two-headers',
    'pandas-two-indices',
    'pandas-xlsxwriter',
    'xlsxwriter-table',
  ].map((name) => writtenFile(`${name}.xlsx`)),
])('%s is the table, in training and for the model', async (path) => {
  const data = await trainOn(path);
  expect(tableOf(data)).toEqual(theTable);
  expect(rowsOf((await data.replay()).X)).toEqual(X);
});

test.each(['merged', 'hidden', 'totals', 'chart-sheet', 'no-addresses'])(
  '%s.xlsx has twelve samples',
  async (name) => {
    const data = await trainOn(caseFile(`${name}.xlsx`));
    const rows = rowsOf(data.X);
    expect([rows.length, rows[0], rows[11], data.y.join('')]).toEqual([
      12,
      [0.13, -0.13, 0.64],
      [0.54, 0.21, 0.36],
      'aaaaaabbbbbb',
    ]);
    expect(rowsOf((await data.replay()).X)).toEqual(rows);
  },
);

test('an empty last row costs nothing', async () => {
  const { X } = await readDataset(caseFile('last-row.xlsx'));
  expect([X.rows, X.cols]).toEqual([6, 2000]);
});

test('a merged cell is the group of each of its rows, also in a sample sheet', async () => {
  const { groups } = await readDataset(caseFile('merged.xlsx'), { groups: 'patient' });
  expect(groups).toEqual(['p0', 'p1', 'p2', 'p3'].flatMap((each) => [each, each, each]));
  const options = { labels: writtenFile('pandas-two-indices.xlsx'), groups: 'patient' };
  const joined = await readDataset(caseFile('the-table.csv'), options);
  expect([joined.y, joined.groups.join()]).toEqual([y, 'p1,p1,p2,p2,p3,p3']);
});

test('classes that are merged across a transposed header label each sample', async () => {
  const genes = featureNames.map((name, j) => [name, ...X.map((row) => row[j])]);
  const rows = [['class', 'ctl', null, null, 'sick'], ...genes];
  const data = await read(workbook(sheetData(rows) + merges('B1:D1', 'E1:G1')));
  expect([rowsOf(data.X), data.y.join()]).toEqual([X, 'ctl,ctl,ctl,sick,sick,sick']);
});

test('merged rows above the header describe samples only where those are columns', async () => {
  const genes = featureNames.map((name, j) => [name, ...X.map((row) => row[j])]);
  const doses = [['dose', 1, null, null, 2], ['gene', ...ids], ...genes];
  const turned = await read(workbook(sheetData(doses) + merges('B1:D1', 'E1:G1')));
  expect(tableOf(turned)).toEqual({ X, ids, featureNames });
  const proteins = [['Name', 'Levels', null, null, null, 'Role'], ...cells()];
  proteins[1][0] = 'protein';
  expect(tableOf(await read(workbook(sheetData(proteins) + merges('B1:E1'))))).toEqual(theTable);
});

test('cells that are merged only to widen a column are one feature', async () => {
  const rows = cells().map(([id, first, ...rest]) => [id, first, null, ...rest]);
  const widened = merges(...rows.map((_, i) => `B${i + 1}:C${i + 1}`));
  expect(tableOf(await read(workbook(sheetData(rows) + widened)))).toEqual(theTable);
});

test('a hidden sheet is read when it is named, and a chart is not', async () => {
  const { X, notes } = await readDataset(caseFile('hidden.xlsx'), { sheet: 'Old' });
  expect([X.rows, notes[0]]).toEqual([8, expect.stringMatching(/"Old".* hidden/)]);
  await expectFailure(readDataset(caseFile('chart-sheet.xlsx'), { sheet: 1 }), 'BAD_FILE', /chart/);
});

test.each([
  [{ 19_999: [...Array(25).fill(null), 'x'] }, 'Z20000'],
  [{ 19_999: [null, 5] }, 'B20000'],
  [{ 8: ['Source: a lab'], 9: ['Counted in May'] }, 'A9'],
])('a cell apart from the table is passed over (%#)', async (strays, address) => {
  const data = await read(xlsx(Object.assign(cells(), strays)));
  expect([tableOf(data), data.notes.at(-1)]).toEqual([theTable, expect.stringContaining(address)]);
});

test('a row of sums is no sample, but a row with one formula is', async () => {
  const sum = (column, value) => ({ xml: `><f>SUM(${column}2:${column}3)</f><v>${value}</v></c>` });
  const rows = cells();
  rows[4][1] = sum('B', 48);
  rows.push(['all', ...[...'BCDE'].map((column) => sum(column, 100)), 'ctl']);
  expect(tableOf(await read(xlsx(rows)))).toEqual(theTable);
});

test("XlsxWriter's zeros for formulas are gaps, and not values", async () => {
  const path = writtenFile('xlsxwriter-formulas.xlsx');
  await expectFailure(readDataset(path), 'BAD_FILE', /"twice".*formulas without results/);
  expect(tableOf(await readDataset(path, { ignore: 'twice' }))).toEqual(theTable);
});

test.each(['1', 'true'])('date1904="%s" counts days from 1904', async (written) => {
  const rows = cells().map((row, i) => (i > 0 ? row.with(0, styled(i)) : row));
  const book = `<workbook><workbookPr date1904="${written}"/><sheets><sheet name="a" r:id="rId1"/></sheets></workbook>`;
  const data = await read(
    workbook(sheetData(rows), { ...styles('d.m.yy'), 'xl/workbook.xml': book }),
  );
  expect(data.ids.slice(0, 2)).toEqual(['1904-01-02', '1904-01-03']);
});

test("openpyxl's dates from 1904 are the days that it was given", async () => {
  expect((await readDataset(writtenFile('openpyxl-1904.xlsx'))).ids[0]).toBe('2020-03-01');
});

test.each([
  ['[$-409]mmm\\ d, yyyy;@', 3],
  ['[h]:mm:ss.00', 3],
  ['yyyymmdd', 3],
  ['0.0 "days"', 4],
  ['0.00E+00', 4],
  ['General', 4],
  ['_-* #,##0_-;[Red]-* #,##0_-;_-* "-"_-;_-@_-', 4],
])('a column in the format %s leaves %i features', async (code, cols) => {
  const rows = cells().map((row, i) => (i > 0 ? row.with(2, styled(row[2])) : row));
  expect((await read(workbook(sheetData(rows), styles(code)))).X.cols).toBe(cols);
});

test('dates that head columns of numbers stay their names', async () => {
  const rows = cells().with(0, ['sample', ...[0, 1, 2, 3].map((k) => styled(43_831 + k)), 'group']);
  const data = await read(workbook(sheetData(rows), styles('yyyy-mm-dd')));
  expect(data.featureNames).toEqual(['2020-01-01', '2020-01-02', '2020-01-03', '2020-01-04']);
});

test('every type of cell is read, in a strict workbook with prefixes and unusual paths', async () => {
  const strict = 'http://purl.oclc.org/ooxml/officeDocument/relationships';
  const related = (...targets) =>
    `<Relationships>${targets.map(([kind, target]) => `<Relationship Id="${kind}" Type="${strict}/${kind}" Target="${target}"/>`).join('')}</Relationships>`;
  const sheet = `<worksheet><sheetData>
    <row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="str"><f>"b"</f><v>b&amp;c</v></c><c t="s"><v>2</v></c></row>
    <row><c t="d"><v>2020-03-01T00:00:00</v></c><c t='n' r='B2'><v> 1.5E1 </v></c>
      <!-- <c r="C2"><v>99</v></c> --><c><f>1+1</f><v>2</v></c><c t="b"><v>1</v></c></row>
    <row><c t="inlineStr"><is><r><t>x</t></r><r><t><![CDATA[<c>]]>_x0041_</t></r></is></c>
      <c t="e"><v>#DIV/0!</v></c><c><v>4</v></c><c t="b"><v>0</v></c><c s="3"/></row>
  </sheetData></worksheet>`;
  const texts =
    '<sst><si><t>id</t></si><si><r><t>g</t></r><r><t>A</t></r><rPh><t>jee</t></rPh></si><si><t> class </t></si></sst>';
  const prefixed = (xml) => xml.replace(/(?<!\[)<(\/?)(?=\w)/g, '<$1x:');
  const bytes = workbook('', {
    '_rels/.rels': related(['officeDocument', '/book/main.xml']),
    'book/main.xml': prefixed(
      '<workbook><sheets><sheet name="a" q:id="worksheet"/></sheets></workbook>',
    ),
    'book/_rels/main.xml.rels': related(['worksheet', '/a.xml'], ['sharedStrings', '../Words.xml']),
    'a.xml': prefixed(sheet),
    'words.xml': Buffer.from(`\ufeff${prefixed(texts)}`, 'utf16le'),
  });
  expect(tableOf(await read(bytes, { missing: 'keep' }))).toEqual({
    X: [
      [15, 2],
      [NaN, 4],
    ],
    y: ['true', 'false'],
    ids: ['2020-03-01', 'x<c>A'],
    featureNames: ['gA', 'b&c'],
  });
});

test('cells that straddle the pieces of a long sheet keep their values', async () => {
  const values = Array.from({ length: 3000 }, (_, i) => [i / 7, -i * 1e-9, i * i]);
  const rows = values.map((row, i) => [`é${'x'.repeat(i % 13)}${i}`, ...row, 'ab'[i % 2]]);
  const data = await read(xlsx([['id', 'a', 'b', 'c', 'class'], ...rows]));
  expect(rowsOf(data.X)).toEqual(values.map((row) => row.map((value) => value + 0)));
  expect(data.ids).toEqual(rows.map(([id]) => id));
});

test.each([
  [sheetData(cells()).replace('</sheetData>', ''), /damaged/],
  [sheetData(cells()).replaceAll(/(r="[A-Z]?)7"/g, '$12"'), /out of order/],
  [sheetData([['a'], [{ xml: ' t="s"><v>7</v></c>' }]]), /row 2 has a text that is not there/],
  ['<sheetData/>', /empty/],
])('a faulty sheet is refused (%#)', (sheet, message) =>
  expectFailure(read(workbook(sheet)), 'BAD_FILE', message),
);

test('a small heap is enough to read a stray cell, and to refuse what is past a limit', async () => {
  const row = (count) => `<row>${'<c><v>1</v></c>'.repeat(count)}</row>`;
  const vast = workbook(`<sheetData>${row(16_000)}${row(1).repeat(10_000)}</sheetData>`);
  const text = `<si><t>${'x'.repeat(2 ** 15)}</t></si>`;
  const wordy = workbook(sheetData(cells()), {
    'xl/sharedStrings.xml': `<sst>${text.repeat(700)}</sst>`,
  });
  const paths = [caseFile('stray-cell.xlsx'), file('vast.xlsx', vast), file('wordy.xlsx', wordy)];
  const [stray, ...refused] = await Promise.all(
    paths.map((path) =>
      runProgram([process.execPath, '--max-old-space-size=60', main, 'inspect', path]),
    ),
  );
  expect(stray.stdout).toMatch(/6 .*4 features/);
  expect(refused.map(({ stderr }) => stderr)).toEqual([
    expect.stringMatching(/10,001 rows and 16,000 columns.*TOO_LARGE/),
    expect.stringMatching(/heap.*TOO_LARGE/),
  ]);
});

test('a long text that many rows share is held once', async () => {
  const rows = Array.from({ length: 4000 }, (_, i) => [{ xml: ' t="s"><v>0</v></c>' }, i % 2]);
  const bytes = workbook(sheetData([['text', 'label'], ...rows]), {
    'xl/sharedStrings.xml': `<sst><si><t>${'a good film '.repeat(2500)}</t></si></sst>`,
  });
  const inspect = [main, 'inspect', file('shared.xlsx', bytes)];
  const { stdout } = await runProgram([process.execPath, '--max-old-space-size=60', ...inspect]);
  expect(stdout).toMatch(/4000 texts/);
});

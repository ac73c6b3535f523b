import { expect, test } from 'vitest';
import { highlightsOf } from '../../bench/highlights.js';
import { bySet, summaryOf } from '../../bench/outcomes.js';
import { withTables } from '../../bench/record.js';

const outcomes = [
  ['a', 'ours', 0.9, 0.2, 0.01],
  ['a', 'peer', 1, 0.1, 0.004],
  ['b', 'ours', 0.8, 0.4, 1],
  ['b', 'peer', 0.5, 0.9, 40],
].map(([set, method, accuracy, logLoss, seconds]) => ({
  kind: 'tables',
  ...{ set, method, accuracy, logLoss, seconds },
}));

test('what a peer does better is in bold', () => {
  expect(bySet(outcomes, {})).toEqual([
    { set: 'a', ours: '90.0%, 0.20, 10 ms', peer: '**100.0%**, **0.10**, **4 ms**' },
    { set: 'b', ours: '80.0%, 0.40, 1 s', peer: '50.0%, 0.90, 40 s' },
  ]);
});

test('the summary has means, geometric means of time, and wins and losses', () => {
  expect(summaryOf(outcomes).rows.map(Object.values)).toEqual([
    ['2 sets of tables', 'ours', '85.0%', '0.30', '100 ms', ''],
    ['', 'peer', '75.0%', '0.50', '400 ms', '1, 0, 1'],
  ]);
});

test('a highlight spans its column, and a miss is in bold', () => {
  const highlights = [{ what: 'Speed', column: 'x', unit: '×', atLeast: 1 }];
  const table = { title: 'T', rows: [{ x: 3 }, { x: 0.5 }, { x: 2 }], highlights };
  expect(highlightsOf({ fit: [table] }).rows).toEqual([
    { suite: '`fit`', what: 'Speed', figure: '**0.5×** to 3×', target: '≥ 1×' },
  ]);
});

test('recording replaces every table of the page, or fails', () => {
  const page = 'Before\n\n<!-- T -->\n\n| old |\n| --- |\n| 1   |\n\nAfter\n';
  const tables = [7, 8].map((x) => ({ title: 'T', rows: [{ x }] }));
  expect(withTables(page, tables)).toBe(
    'Before\n\n<!-- T -->\n\n| x   |\n| --- |\n| 7   |\n| 8   |\n\nAfter\n',
  );
  expect(() => withTables(page, [])).toThrow('no table "T"');
});

import { cell, inBold } from './format.js';
import type { Highlight, Row, Table } from './suite.js';

function rowOf(highlight: Highlight, all: Row[]): Row | undefined {
  const { what, column, unit, rows = all, atLeast, atMost } = highlight;
  const values = rows.map((row) => row[column]).filter((value) => typeof value === 'number');
  if (values.length === 0) return undefined;
  const ends = [Math.min(...values), Math.max(...values)].map((value) =>
    inBold(cell(value) + unit, value < (atLeast ?? -Infinity) || value > (atMost ?? Infinity)),
  );
  const bound = atLeast ?? atMost;
  return {
    what,
    figure: [...new Set(ends)].join(' to '),
    target: bound === undefined ? '' : `${atLeast === undefined ? '≤' : '≥'} ${bound}${unit}`,
  };
}

/** The highlights of every suite's tables, as one table. */
export function highlightsOf(bySuite: Record<string, Table[]>): Table {
  const rows: Row[] = [];
  for (const [suite, tables] of Object.entries(bySuite))
    for (const { rows: all, highlights = [] } of tables)
      for (const row of highlights.map((highlight) => rowOf(highlight, all)))
        if (row) rows.push({ suite: `\`${suite}\``, ...row });
  return { title: 'Other figures', rows };
}

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { saveChart } from './chart.js';
import { toGrid, toMarkdown } from './format.js';
import { highlightsOf } from './highlights.js';
import { summaryOf } from './outcomes.js';
import type { Table } from './suite.js';

export interface Run {
  machine: Table;
  bySuite: Record<string, Table[]>;
}

const docs = fileURLToPath(new URL('../docs', import.meta.url));

/** The page, with the table after each `<!-- TITLE -->` replaced by the one of that title. */
export function withTables(page: string, tables: readonly Table[]): string {
  return page.replace(/^<!-- (.+) -->\n\n(?:\|.*\n)+/gm, (_, title: string) => {
    const rows = tables.filter((table) => table.title === title).flatMap((table) => table.rows);
    // An old table beside new ones would pass for part of this run.
    if (rows.length === 0) throw new Error(`This run has no table "${title}" to record.`);
    return `<!-- ${title} -->\n\n${toGrid(rows)}\n`;
  });
}

/** Writes the tables and the figure to a folder, and if asked to the docs too. */
export function publish({ machine, bySuite }: Run, folder: string, toDocs: boolean): void {
  const measured = Object.values(bySuite).flat();
  const outcomes = measured.flatMap((table) => table.outcomes ?? []);
  const summaries = [summaryOf(outcomes), highlightsOf(bySuite)].filter(
    ({ rows }) => rows.length > 0,
  );
  const tables = [machine, ...summaries, ...measured];
  writeFileSync(join(folder, 'results.md'), tables.map(toMarkdown).join('\n'));
  saveChart(join(folder, 'accuracy.svg'), outcomes);
  if (!toDocs) return;
  const page = join(docs, 'performance.md');
  writeFileSync(page, withTables(readFileSync(page, 'utf8'), tables));
  saveChart(join(docs, 'figures/accuracy.svg'), outcomes);
}

import { readFileSync, writeFileSync } from 'node:fs';
import { toMarkdown } from './format.js';
import type { Table } from './suite.js';

const page = new URL('../docs/performance.md', import.meta.url);

/** Replaces what stands between `<!-- suite NAME -->` and `<!-- end -->` in docs/performance.md. */
export function record(suite: string, tables: readonly Table[]): void {
  const text = readFileSync(page, 'utf8');
  const opening = `<!-- suite ${suite} -->\n`;
  const start = text.indexOf(opening);
  if (start < 0) {
    console.error(`docs/performance.md has no place for the suite ${suite}.`);
    return;
  }
  const filled = tables.filter(({ rows }) => rows.length > 0).map(toMarkdown);
  const rest = text.slice(text.indexOf('<!-- end -->', start));
  writeFileSync(page, [text.slice(0, start) + opening, ...filled, rest].join('\n'));
}

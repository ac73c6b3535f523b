import type { Row, Table } from './suite.js';

export function cell(value: string | number | undefined): string {
  if (typeof value !== 'number') return value ?? '';
  return value.toLocaleString(
    'en-US',
    value >= 1000 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 },
  );
}

export const inBold = (text: string, isBold: boolean): string =>
  isBold && text ? `**${text}**` : text;

/** A speed-up is bold if it misses its target, or has none and the peer wins. */
function cellOf(row: Row, name: string): string {
  const { [name]: value, target } = row;
  if (typeof value !== 'number' || !['speed-up', 'target'].includes(name)) return cell(value);
  const isMiss = name === 'speed-up' && value < (typeof target === 'number' ? target : 1);
  return inBold(`${cell(value)}×`, isMiss);
}

export function toGrid(rows: readonly Row[]): string {
  const names = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const lines = [names, ...rows.map((row) => names.map((name) => cellOf(row, name)))];
  const widths = names.map((_, k) => Math.max(3, ...lines.map((line) => line[k].length)));
  lines.splice(
    1,
    0,
    widths.map((width) => '-'.repeat(width)),
  );
  const body = lines.map(
    (line) => `| ${line.map((text, k) => text.padEnd(widths[k])).join(' | ')} |`,
  );
  return body.join('\n');
}

export const toMarkdown = ({ title, rows }: Table): string => `### ${title}\n\n${toGrid(rows)}\n`;

import { describe } from '../../core/errors.js';
import { badFile } from '../file-errors.js';
import type { Source } from '../source.js';
import { linesOf } from '../text/lines.js';

export interface Attribute {
  name: string;
  type: 'numeric' | 'nominal' | 'string' | 'date';
  /** The values that a nominal attribute declares. */
  values: string[];
}

export interface ArffHeader {
  relation: string;
  attributes: Attribute[];
  /** The line of `@data`. */
  dataLine: number;
}

const quoted = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
const declaration = new RegExp(String.raw`^@attribute\s+(${quoted}|[^\s{]+)\s*(\S.*)$`, 'i');
const pieces = new RegExp(String.raw`${quoted}|[^'"%,\t]+|[^]`, 'g');
const words = new RegExp(String.raw`${quoted}|[^\s,%]+|%`, 'g');
const escapes: Partial<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

export function unquote(word: string): string {
  if (word.length < 2 || !`'"`.includes(word[0]) || !word.endsWith(word[0])) return word;
  return word.slice(1, -1).replace(/\\(.)/g, (_, code: string) => escapes[code] ?? code);
}

/** The trimmed items of a list, still in their quotes. A comment ends it. */
function splitItems(text: string, tabsToo: boolean): string[] {
  const delimiter = tabsToo && !text.includes(',') ? '\t' : ',';
  if (!/['"%]/.test(text)) return text.split(delimiter).map((item) => item.trim());
  const items = [''];
  for (const [piece] of text.matchAll(pieces)) {
    if (piece === '%') break;
    if (piece === delimiter) items.push('');
    else items[items.length - 1] += piece;
  }
  return items.map((item) => item.trim());
}

/** Weka's own reading: commas and blanks all separate, however many there are. */
export function splitWords(text: string): string[] {
  const found: string[] = text.match(words) ?? [];
  const comment = found.indexOf('%');
  return comment < 0 ? found : found.slice(0, comment);
}

/** The cells of a dense row. Commas come first, since other programs leave "a b" without quotes. */
export function denseItems(text: string, count: number): string[] {
  const items = splitItems(text, true);
  if (items.length === count) return items;
  const loose = splitWords(text);
  return loose.length === count || items.length === 1 ? loose : items;
}

export function quote(value: string): string {
  return `'${value.replace(/[\\']/g, '\\$&')}'`;
}

/** The items between the braces that open and close `text`, or undefined if there are none. */
export function bracedItems(text: string): string[] | undefined {
  const items = splitItems(text.slice(1), false);
  const last = items.pop() ?? '';
  if (!last.endsWith('}') || last.startsWith('{')) return undefined;
  const final = last.slice(0, -1).trim();
  return [...items, final].filter((item) => item !== '');
}

function parseAttribute(text: string, where: string): Attribute {
  const match = declaration.exec(text);
  if (!match)
    throw badFile(where, 'expected @relation, @attribute NAME TYPE or @data. Correct it.');
  const name = unquote(match[1]);
  const values = match[2].startsWith('{') ? bracedItems(match[2]) : undefined;
  if (values)
    return {
      name,
      type: 'nominal',
      values: (values.length === 1 ? splitWords(values[0]) : values).map(unquote),
    };
  const type = match[2].split(/[\s%]/, 1)[0].toLowerCase();
  if (['numeric', 'real', 'integer'].includes(type)) return { name, type: 'numeric', values: [] };
  if (type === 'string' || type === 'date') return { name, type, values: [] };
  const problem =
    type === 'relational'
      ? 'is relational: it holds a table in each row. Flatten it into numeric attributes.'
      : `has the unknown type ${describe(match[2])}. Use numeric, string, date or {values}.`;
  throw badFile(where, `the attribute ${describe(name)} ${problem}`);
}

export async function readArffHeader(source: Source, encoding?: string): Promise<ArffHeader> {
  const header: ArffHeader = { relation: '', attributes: [], dataLine: 0 };
  for await (const { lines } of linesOf(source, { encoding })) {
    for (const line of lines) {
      const text = line.trim();
      header.dataLine++;
      if (text === '' || text.startsWith('%')) continue;
      if (/^@data\b/i.test(text) && header.attributes.length > 0) return header;
      if (/^@relation\b/i.test(text)) header.relation = text;
      else header.attributes.push(parseAttribute(text, `${source.name}, line ${header.dataLine}`));
    }
  }
  throw badFile(source.name, 'there is no @data line. Check that the file is not cut off.');
}

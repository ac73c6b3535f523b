import { grouped, printable } from '../core/printable.js';

/** Markup that is safe as it is. Anything else that enters a page is escaped. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === 'object') return content.map(render).join('');
  return printable(String(content ?? '')).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

/** A template whose values stay text. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, k) => part + render(values[k])).join(''));
}

const rowsAtFirst = 12;

/** Columns from `firstNumeric` on are set to the right. A cell that is a number is a count. */
export function table(head: string[], rows: Content[][], firstNumeric = 1): Html {
  const side = (k: number): string => (k < firstNumeric ? 'words' : 'number');
  const isLong = rows.length > rowsAtFirst + 3;
  const more = isLong
    ? markup`<details><summary>All ${grouped(rows.length)} rows</summary></details>`
    : '';
  const body = rows.map(
    (row, i) =>
      markup`<tr class="${isLong && i >= rowsAtFirst ? 'more' : ''}">${row.map((cell, k) => markup`<td class="${side(k)}">${typeof cell === 'number' ? grouped(cell) : cell}</td>`)}</tr>`,
  );
  const titles = head.map((title, k) => markup`<th scope="col" class="${side(k)}">${title}</th>`);
  return markup`<div class="scroll" tabindex="0"><table><thead><tr>${titles}</tr></thead><tbody>${body}</tbody></table></div>${more}`;
}

/** A name that is short enough for an axis. */
export function shortName(name: string | number, most = 22): string {
  const text = printable(String(name));
  return text.length > most ? `${text.slice(0, most - 8)}…${text.slice(-7)}` : text;
}

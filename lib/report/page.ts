import { type Content, type Html, markup } from './html.js';
import { style } from './style.js';

/** Which rows a figure comes from. */
export type Provenance = 'held-out rows' | 'training rows' | 'rows of this file' | 'the model';

export interface Section {
  title: string;
  from: Provenance;
  /** How to read it: a text, or sentences, of which only the strings are shown. */
  caption: string | (string | false | undefined)[];
  body: Content;
  /** Takes the page's whole width. */
  wide?: boolean;
}

export interface Page {
  title: string;
  /** What the figures amount to, in a sentence or two. */
  verdict: string;
  /** Why they may mislead. */
  warnings?: string[];
  /** How they were made. */
  subtitle: string;
  /** The headline figures: a value, what it is, and perhaps the range of its 95% interval. */
  facts: [value: string, meaning: string, range?: string][];
  /** Those that are undefined are left out. */
  sections: (Section | undefined)[];
}

/** A sentence on how far a page's scores can be trusted. `folds` describes the cross-validation. */
export function howJudged(from: Provenance, folds = 'cross-validation'): string {
  if (from === 'held-out rows')
    return `Each row was predicted by a model that had not seen it (${folds}).`;
  return from === 'training rows'
    ? 'There were too few rows to hold any out, so these figures flatter the model.'
    : 'A saved model predicted the rows of this file. They are held out only if it was not trained on them.';
}

/** A figure's name without its capital, unless it is one such as AUC. */
export function inSentence(name: string): string {
  return name.replace(/^.(?=[a-z])/, (first) => first.toLowerCase());
}

/** A line must not break inside a flag. */
function withFlags(text: string): Content {
  return text
    .split(/(--[a-z-]+)/)
    .map((part, k) => (k % 2 ? markup`<span class="flag">${part}</span>` : part));
}

function renderSection({ title, from, caption, body, wide }: Section): Html {
  const sentences = [caption].flat().filter((part) => typeof part === 'string');
  const badge = from === 'held-out rows' ? 'from held' : 'from';
  return markup`<section class="${wide ? 'wide' : ''}"><header><h2>${title}</h2><span class="${badge}">from ${from}</span></header><p>${sentences.join(' ')}</p>${body}</section>\n`;
}

/** One file that needs no script and no network, and is allowed neither. */
export function renderPage({
  title,
  verdict,
  warnings = [],
  subtitle,
  facts,
  sections,
}: Page): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>${title}</title><style>${style}</style></head>
<body><main><h1>${title}</h1><p class="verdict">${withFlags(verdict)}</p>
${warnings.map((warning) => markup`<p class="warning"><b>Warning.</b> ${withFlags(warning)}</p>`)}<p>${subtitle}</p>
<dl>${facts.map(([value, meaning, range]) => markup`<div><dt>${value}</dt><dd>${meaning}</dd>${range && markup`<dd>95% interval ${range}</dd>`}</div>`)}</dl>
<div class="grid">${sections.map((section) => section && renderSection(section))}</div>
</main></body></html>
`.markup;
}

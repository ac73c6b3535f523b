import { type Content, Html, markup } from './html.js';

/** Which rows a figure comes from. */
export type Provenance = 'held-out rows' | 'training rows' | 'rows of this file' | 'the model';

export interface Section {
  title: string;
  from: Provenance;
  /** How to read it. */
  caption: string;
  body: Content;
  /** Takes the page's whole width. */
  wide?: boolean;
}

export interface Page {
  title: string;
  subtitle: string;
  /** The headline figures: a value, and what it is. */
  facts: [value: string, meaning: string][];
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

const style = new Html(`
body{margin:0;background:#f4f5f7;color:#1d2330;font:15px/1.45 system-ui,sans-serif}
main{max-width:1240px;margin:auto;padding:24px}
h1{margin:0;font-size:26px;overflow-wrap:anywhere}h2{margin:0;font-size:17px}
p{margin:4px 0 12px;color:#515a6b;font-size:13.5px;overflow-wrap:anywhere}
dl{display:flex;flex-wrap:wrap;gap:8px 40px;margin:16px 0 20px}
dt{font-size:24px;font-weight:600}dd{margin:0;color:#515a6b;font-size:13px}
.grid{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,480px),1fr));gap:16px}
section{background:#fff;border:1px solid #dfe2e8;border-radius:8px;padding:16px;min-width:0;break-inside:avoid}
section.wide{grid-column:1/-1}
section header{display:flex;justify-content:space-between;align-items:baseline;gap:8px}
.from{font-size:12px;padding:1px 9px;border-radius:10px;background:#eceef2;white-space:nowrap}
.from.held{background:#d9f0e3;color:#14532d}
svg{display:block;max-width:100%;height:auto;margin:auto}
.scroll{max-height:440px;overflow:auto}
table{border-collapse:collapse;width:100%;font-size:13.5px}
th,td{padding:3px 8px;border-bottom:1px solid #eceef2;overflow-wrap:break-word}
th{position:sticky;top:0;background:#fff}
.words{text-align:left}.number{text-align:right;font-variant-numeric:tabular-nums}
.legend{display:flex;flex-wrap:wrap;gap:0 14px;font-size:13px}
.pictures{display:grid;grid-template-columns:repeat(4,1fr);gap:10px}
figure{margin:0;font-size:12px;text-align:center}img{width:100%;image-rendering:pixelated}
@media print{.scroll{max-height:none}}
`);

function renderSection({ title, from, caption, body, wide }: Section): Html {
  const badge = from === 'held-out rows' ? 'from held' : 'from';
  return markup`<section class="${wide ? 'wide' : ''}"><header><h2>${title}</h2><span class="${badge}">from ${from}</span></header><p>${caption}</p>${body}</section>\n`;
}

/** One file that needs no script and no network, and is allowed neither. */
export function renderPage({ title, subtitle, facts, sections }: Page): string {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,"><title>${title}</title><style>${style}</style></head>
<body><main><h1>${title}</h1><p>${subtitle}</p>
<dl>${facts.map(([value, meaning]) => markup`<div><dt>${value}</dt><dd>${meaning}</dd></div>`)}</dl>
<div class="grid">${sections.map((section) => section && renderSection(section))}</div>
</main></body></html>
`.markup;
}

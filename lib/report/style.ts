import { Html } from './html.js';

/** On a light page and on a dark one. The first seven follow Okabe and Ito, for colour-blind readers. */
export const palette = [
  ['#0072b2', '#4aa8e8'],
  ['#d55e00', '#f5833c'],
  ['#009e73', '#2fc79b'],
  ['#b85c90', '#e39cc4'],
  ['#b87f00', '#f0c040'],
  ['#3a9bd1', '#a5dcf7'],
  ['#555555', '#b4b4b4'],
  ['#7b3294', '#b98ad6'],
  ['#8c510a', '#c99a5b'],
  ['#748200', '#b4c63a'],
];

const colours = (form: number): string =>
  palette.map((forms, k) => `--c${k}:${forms[form]}`).join(';');

export const style = new Html(`
:root{color-scheme:light dark;--page:#f4f5f7;--card:#fff;--ink:#1d2330;--soft:#515a6b;--line:#dfe2e8;--good:#d9f0e3;--alert:#fdf0d0;${colours(0)}}
@media screen and (prefers-color-scheme:dark){:root{--page:#14171c;--card:#1e232b;--ink:#e6e9ef;--soft:#a9b2c2;--line:#363d49;--good:#1c4430;--alert:#4a3a12;${colours(1)}}}
body{margin:0;background:var(--page);color:var(--ink);font:15px/1.45 system-ui,sans-serif}
main{max-width:1240px;margin:auto;padding:24px}
h1{margin:0;font-size:26px;overflow-wrap:anywhere}h2{margin:0;font-size:17px}
p{margin:4px 0 12px;color:var(--soft);font-size:14px;overflow-wrap:anywhere}
.verdict{color:var(--ink);font-size:18px;max-width:62em}
.flag{white-space:nowrap}
.warning{color:var(--ink);font-size:15px;background:var(--alert);padding:8px 12px;border-radius:8px}
dl{display:flex;flex-wrap:wrap;gap:8px 32px;margin:16px 0 20px}
dt{font-size:24px;font-weight:600}dd{margin:0;color:var(--soft);font-size:13px}
.grid{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,480px),1fr));grid-auto-flow:dense;gap:16px}
section{background:var(--card);border:1px solid var(--line);border-radius:8px;padding:16px;min-width:0;break-inside:avoid;container-type:inline-size}
section.wide{grid-column:1/-1}
section header{display:flex;flex-wrap:wrap;justify-content:space-between;align-items:baseline;gap:0 8px}
.from{font-size:12px;padding:1px 9px;border-radius:10px;background:var(--line);white-space:nowrap}
.from.held{background:var(--good)}
.plot svg{display:block;margin:auto;height:auto;width:100%;font-size:12px}
.plot.narrow svg{max-width:calc(1.45*var(--width))}
.plot.broad{overflow-x:auto}.plot.broad svg{min-width:calc(.9*var(--width));max-width:calc(1.15*var(--width))}
@container (max-width:360px){.plot.narrow svg{font-size:13px}}
@container (min-width:480px){.plot.narrow svg{font-size:10px}}
.scroll{overflow-x:auto}
table{border-collapse:collapse;width:100%;font-size:14px}
th,td{padding:3px 8px;border-bottom:1px solid var(--line);overflow-wrap:break-word}
.words{text-align:left}.number{text-align:right;font-variant-numeric:tabular-nums;white-space:nowrap}
.scroll:has(+details:not([open])) .more{display:none}
summary{cursor:pointer;padding:6px 8px;color:var(--c0)}table+p,.scroll+p,details+p{margin-top:12px}
.legend{display:flex;flex-wrap:wrap;gap:0 14px;font-size:14px}
.pictures{display:grid;grid-template-columns:repeat(4,1fr);gap:10px}
figure{margin:0;font-size:12px;text-align:center}img{width:100%;image-rendering:pixelated}
@media (max-width:520px){main{padding:12px 8px}section{padding:12px 10px}th,td{padding:3px 4px}dt{font-size:20px}dl{gap:8px 24px}}
@media print{.more{display:table-row!important}details{display:none}}
`);

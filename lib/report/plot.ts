import { Html, markup } from './html.js';
import { type Plot, plotToSvg } from './plot-library.js';

export { Plot } from './plot-library.js';

// The first seven are Okabe and Ito's, which colour-blind readers can tell apart.
const palette = '#0072b2 #d55e00 #009e73 #cc79a7 #e69f00 #56b4e9 #555555 #7b3294 #8c510a #8a9a00';
export const colours = palette.split(' ');

export function colourOf(place: number): string {
  return colours[place % colours.length];
}

export const shareAxis = { grid: true, tickFormat: '.0%' };

/** The room that names need beside an axis. */
export function marginFor(names: readonly string[]): number {
  return 30 + 6.5 * names.reduce((most, name) => Math.max(most, name.length), 0);
}

/** A plot as inline SVG. Leave Plot's own legend, title and caption unset. */
export function draw(description: string, options: Plot.PlotOptions): Html {
  const defaults = { width: 560, height: 320, marginLeft: 52, marginBottom: 40, marginTop: 28 };
  const svg = plotToSvg({ ...defaults, style: { fontSize: '11px' }, ...options });
  const short = svg.replace(/<[a-z]+ [^<>]*>/g, (tag) => tag.replace(/(\.\d\d)\d+/g, '$1'));
  return markup`<div role="img" aria-label="${description}">${new Html(short)}</div>`;
}

export function legend(names: readonly string[]): Html {
  const entries = names.map(
    (name, k) => markup`<span><span style="color:${colourOf(k)}">●</span> ${name}</span>`,
  );
  return markup`<div class="legend">${entries}</div>`;
}

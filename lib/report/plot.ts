import { Html, markup } from './html.js';
import { type Plot, plotToSvg } from './plot-library.js';
import { palette } from './style.js';

export { Plot } from './plot-library.js';

/** The page's style gives each a light and a dark form. */
export const colours = palette.map((_, place) => `var(--c${place})`);

export function colourOf(place: number): string {
  return colours[place % colours.length];
}

export const shareAxis = { grid: true, ticks: 5, tickFormat: '.0%' };

/** A plot is drawn for a phone, and grows with the page. A wider one scrolls on a phone. */
export const phoneWidth = 400;
/** On average, at the largest size that a plot's text takes. */
export const letterWidth = 7.4;

/** The room that names need beside an axis. */
export function marginFor(names: readonly string[]): number {
  return 20 + letterWidth * names.reduce((most, name) => Math.max(most, name.length), 0);
}

/** A plot as inline SVG. Leave Plot's own legend, title and caption unset. */
export function draw(description: string, options: Plot.PlotOptions): Html {
  const { width = phoneWidth } = options;
  const defaults = { width, height: 240, marginLeft: 52, marginBottom: 40, marginTop: 28 };
  const svg = plotToSvg({ ...defaults, ...options });
  const short = svg.replace(/<[a-z]+ [^<>]*>/g, (tag) => tag.replace(/(\.\d\d)\d+/g, '$1'));
  const kind = width > phoneWidth + 1 ? 'broad' : 'narrow';
  return markup`<div class="plot ${kind}" style="--width:${Math.round(width)}px" role="img" aria-label="${description}">${new Html(short)}</div>`;
}

export function legend(names: readonly string[]): Html {
  const entries = names.map(
    (name, k) => markup`<span><span style="color:${colourOf(k)}">●</span> ${name}</span>`,
  );
  return markup`<div class="legend">${entries}</div>`;
}

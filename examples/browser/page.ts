// Hands a dropped file to a Web Worker, and draws what comes back. Run it with: npm run page
import * as Plot from '@observablehq/plot';
import type { Reply, Request, Result } from './messages.js';

const [input] = document.getElementsByTagName('input');
const [select] = document.getElementsByTagName('select');
const [progress] = document.getElementsByTagName('progress');
const [labels, status, output] = ['labels', 'status', 'result'].map(
  (id) => document.getElementById(id) as HTMLElement,
);

function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
): HTMLElementTagNameMap[Tag] {
  return Object.assign(document.createElement(tag), properties);
}

function draw({ notes, points, features, modelBytes }: Result): void {
  const isPlane = points[0].second !== undefined;
  const rows = Plot.plot({
    title: 'The held-out rows, along the directions that separate the classes',
    marginLeft: isPlane ? 40 : 120,
    x: { label: 'First direction' },
    y: { label: isPlane ? 'Second direction' : null },
    color: { legend: true, type: 'categorical' },
    marks: [Plot.dot(points, { x: 'first', y: isPlane ? 'second' : 'label', stroke: 'label' })],
  });
  const ranking = Plot.plot({
    title: 'The features that the model relies on most',
    marginLeft: 120,
    y: { label: null, type: 'band' },
    marks: [Plot.barX(features, { x: 'importance', y: 'name', sort: { y: '-x' } })],
  });
  const download = element('a', {
    textContent: 'Save the model',
    download: 'table.model',
    href: URL.createObjectURL(new Blob([modelBytes.slice()])),
  });
  output.append(...notes.map((textContent) => element('p', { textContent })));
  output.append(rows, ranking, download);
}

function finish(message: string): void {
  progress.hidden = true;
  status.textContent = message;
}

function show(reply: Reply): void {
  if (reply.kind === 'columns') {
    select.replaceChildren(...reply.candidates.map((name) => new Option(name, name)));
    select.value = reply.chosen;
    labels.hidden = false;
  } else if (reply.kind === 'progress') {
    progress.value = reply.fraction;
  } else if (reply.kind === 'result') {
    draw(reply.result);
    finish(reply.result.summary);
  } else {
    finish(reply.message);
  }
}

let worker: Worker | undefined;

/** A newer request ends the one before. */
function train(file: File | undefined, labelColumn?: string): void {
  if (!file) return;
  worker?.terminate();
  worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  worker.onmessage = ({ data }: MessageEvent<Reply>) => {
    show(data);
  };
  worker.onerror = () => {
    finish('The worker stopped. The console may say why.');
  };
  worker.postMessage({ file, labelColumn } satisfies Request);
  select.onchange = () => {
    train(file, select.value);
  };
  const oldDownload = output.querySelector('a');
  if (oldDownload) URL.revokeObjectURL(oldDownload.href);
  output.replaceChildren();
  labels.hidden = labelColumn === undefined;
  progress.hidden = false;
  progress.value = 0;
  status.textContent = `Training on ${file.name}…`;
}

input.addEventListener('change', () => {
  train(input.files?.[0]);
});
document.addEventListener('dragover', (event) => {
  event.preventDefault();
});
document.addEventListener('drop', (event) => {
  event.preventDefault();
  train(event.dataTransfer?.files[0]);
});

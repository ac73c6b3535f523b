import { encode } from 'fast-png';
import type { Label } from '../core/labels.js';
import { grouped, percent } from '../core/printable.js';
import type { Clustering } from '../methods/subspace/cluster.js';
import { markup, shortName, table } from './html.js';
import type { Page, Section } from './page.js';

const longestSide = 512;

interface Findings extends Clustering {
  name: string;
  method: string;
  truth: readonly Label[] | undefined;
  error: number | undefined;
}

/** A pixel shows the strongest link among the rows that it covers. Each cluster's block is tinted. */
function affinitySection(
  { affinity: { rows, indptr, indices, data } }: Findings,
  members: number[][],
): Section {
  const side = Math.min(rows, longestSide);
  const [pixelOf, clusterAt] = [new Int32Array(rows), new Int32Array(side)];
  let place = 0;
  members.forEach((own, k) => {
    for (const i of own) clusterAt[(pixelOf[i] = Math.floor((place++ * side) / rows))] = k;
  });
  const strongest = data.reduce((most, weight) => Math.max(most, weight), 0);
  const ink = new Float64Array(side * side);
  pixelOf.forEach((top, i) => {
    for (let at = indptr[i]; at < indptr[i + 1]; at++) {
      const pixel = top * side + pixelOf[indices[at]];
      ink[pixel] = Math.max(ink[pixel], Math.sqrt(data[at] / strongest));
    }
  });
  const pixels = Uint8ClampedArray.from({ length: 3 * ink.length }, (_, at) => {
    const [pixel, channel] = [Math.floor(at / 3), at % 3];
    const inBlock = clusterAt[Math.floor(pixel / side)] === clusterAt[pixel % side];
    const [paper, full] = inBlock
      ? [
          [232, 240, 248],
          [0, 60, 120],
        ]
      : [
          [255, 255, 255],
          [213, 94, 0],
        ];
    return paper[channel] + ink[pixel] * (full[channel] - paper[channel]);
  });
  const png = Buffer.from(
    encode({ width: side, height: side, data: pixels, channels: 3 }),
  ).toString('base64');
  return {
    title: 'Affinity, sorted by cluster',
    from: 'rows of this file',
    caption:
      'Each dot is a link between two rows, darker if stronger. Blue links stay within a cluster, and orange ones cross.',
    body: markup`<img alt="The affinity matrix" src="data:image/png;base64,${png}">`,
  };
}

function commonestLabel(rows: number[], truth: readonly Label[]): string[] {
  const counts = new Map<Label, number>();
  for (const i of rows) counts.set(truth[i], (counts.get(truth[i]) ?? 0) + 1);
  const [label, count] = [...counts].reduce((a, b) => (b[1] > a[1] ? b : a));
  return [shortName(label, 40), percent(count / rows.length)];
}

export function clusterPage(findings: Findings): Page {
  const { name, method, labels, truth, error } = findings;
  const members: number[][] = [];
  labels.forEach((label, i) => (members.at(label) ?? (members[label] = [])).push(i));
  const head = ['Cluster', ...(truth ? ['Commonest label', 'Its share'] : []), 'Rows'];
  const lines = members.map((rows, k) => [
    String(k),
    ...(truth ? commonestLabel(rows, truth) : []),
    rows.length,
  ]);
  const facts: Page['facts'] = [
    [grouped(labels.length), 'rows'],
    [grouped(members.length), 'clusters'],
  ];
  if (error !== undefined) facts.unshift([percent(error), 'clustering error']);
  return {
    title: name,
    verdict: `The ${grouped(labels.length)} rows fell into ${grouped(members.length)} clusters.${error === undefined ? '' : ` At the best pairing of clusters with labels, ${percent(error)} of the rows are in the wrong one.`}`,
    subtitle: `Subspace clustering by ${method.toUpperCase()}.${truth ? ' The labels only measure the result.' : ''}`,
    facts,
    sections: [
      affinitySection(findings, members),
      {
        title: 'Clusters',
        from: 'rows of this file',
        caption: 'In the order of the blocks, from the top left.',
        body: table(head, lines, truth ? 2 : 1),
      },
    ],
  };
}

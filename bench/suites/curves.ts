// Ranks, logs, slopes and shapes: what the full search costs, and the speed of shapes.
import { fitClassifier } from 'fisher-sketch';
import { Backend } from '../../dist/backend/backend.js';
import { type Matrix, zeros } from '../../dist/core/matrix.js';
import { finish } from '../../dist/core/steps.js';
import { areCurves } from '../../dist/features/curves.js';
import { learnShapes } from '../../dist/features/derived/shapes.js';
import { profileOf } from '../../dist/features/profile.js';
import { shapesStage } from '../../dist/features/stages/shapes.js';
import { foundPythonWith, withPeer } from '../python.js';
import { hasSharedData } from '../real-data.js';
import { smallSets } from '../small-sets.js';
import type { Row, Suite, Table } from '../suite.js';
import { type Contender, geometricMean, race, timing } from '../timing.js';
import { denseWorkload, type Workload } from '../workloads.js';

async function costOfFull({ X, y }: Workload): Promise<number> {
  const { basic, full } = await race(
    {
      basic: timing(() => fitClassifier(X, y, { search: 'basic' })),
      full: timing(() => fitClassifier(X, y)),
    },
    7,
  );
  return full / basic;
}

async function costs(shapes: [number, number, number][], withPublic: boolean): Promise<Table> {
  const rows: Row[] = [];
  const column = 'full search, in basic ones';
  const ofKind = { 'no curves': new Map<string, number>(), curves: new Map<string, number>() };
  for await (const { name, X, y } of withPublic ? smallSets() : []) {
    const isCurve = finish(areCurves(X, await profileOf(new Backend(), X)));
    ofKind[isCurve ? 'curves' : 'no curves'].set(name, await costOfFull({ X, y }));
  }
  for (const [kind, ratios] of Object.entries(ofKind).filter(([, { size }]) => size > 0)) {
    const limit = kind === 'curves' ? '' : '2';
    const [[worst, most]] = [...ratios].sort((a, b) => b[1] - a[1]);
    rows.push(
      {
        workload: `${ratios.size} small public sets, ${kind}: geometric mean`,
        [column]: geometricMean([...ratios.values()]),
        'at most': limit,
      },
      { workload: `The costliest of them, ${worst}`, [column]: most, 'at most': limit },
    );
  }
  for (const shape of shapes) {
    const ratio = await costOfFull(await denseWorkload(...shape));
    rows.push({
      workload: `generated ${shape[0]}×${shape[1].toLocaleString('en-US')}`,
      [column]: ratio,
      'at most': '2',
    });
  }
  const highlights = [
    {
      what: "The full search's time over the basic one's, on data that is no curve",
      column,
      unit: '×',
      rows: rows.filter((row) => row['at most'] !== ''),
      atMost: 2,
    },
  ];
  return { title: 'The cost of the full search', rows, highlights };
}

async function randomWalks(rows: number, cols: number): Promise<Matrix> {
  const [{ X: steps }, walks] = [await denseWorkload(rows, cols, 2), zeros(rows, cols)];
  steps.data.forEach(
    (step, at) => (walks.data[at] = step + (at % cols > 0 ? walks.data[at - 1] : 0)),
  );
  return walks;
}

async function speedOfShapes(size: number): Promise<Table> {
  const [x, backend] = [await randomWalks(size, size), new Backend()];
  const learnt = await backend.perform(learnShapes(await profileOf(backend, x), x, 0));
  const replay = shapesStage.replay?.(learnt);
  const ours = timing(() => replay && backend.perform(replay(x)));
  const features = learnt.thresholds.length;
  const withAeon = foundPythonWith('aeon');
  const times = await withPeer(async (peer) => {
    await peer.send('x', x.data, [size, size]);
    await peer.send('thresholds', learnt.thresholds);
    if (withAeon) await peer.call('shapes_peers.fit_minirocket', { ref: 'x' }, features);
    const theirs: Contender = async () => {
      const { seconds, result } = await (withAeon
        ? peer.call('shapes_peers.minirocket')
        : peer.call('shapes_peers.in_numpy', { ref: 'x' }, learnt.scans, { ref: 'thresholds' }));
      if (result[0] !== features) throw new Error(`The peer made ${result[0]} features.`);
      return seconds;
    };
    return race({ ours, theirs });
  }, withAeon);
  const row = {
    workload: `${size.toLocaleString('en-US')} rows of as many columns`,
    features,
    'ours (ms)': 1000 * times.ours,
    peer: withAeon ? "aeon's MiniRocket" : 'NumPy',
    'peer (ms)': 1000 * times.theirs,
    'speed-up': times.theirs / times.ours,
    target: withAeon ? 1.5 : 10,
  };
  const what = `Making shapes of ${row.workload}, against ${row.peer}`;
  return {
    title: 'Making shapes',
    rows: [row],
    highlights: [{ what, column: 'speed-up', unit: '×', atLeast: row.target }],
  };
}

export const suite: Suite = {
  slow: true,
  async run({ smoke, only = '', shape }) {
    const withPublic = hasSharedData && !smoke && !shape;
    const usual: [number, number, number][] = smoke
      ? [[30, 200, 3]]
      : [
          [100, 5000, 5],
          [300, 384, 7],
          [2000, 100, 10],
          [400, 10_304, 40],
          [440, 138_672, 7],
        ];
    const tables: Table[] = [];
    if ('cost'.includes(only)) tables.push(await costs(shape ? [shape] : usual, withPublic));
    if (!shape && 'shapes'.includes(only)) tables.push(await speedOfShapes(smoke ? 40 : 1000));
    return tables;
  },
};

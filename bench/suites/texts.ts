// From raw strings to predicted labels, against scikit-learn and natural.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { accuracy, fitClassifier, serializeModel } from 'fisher-sketch';
import { finish } from '../../dist/core/steps.js';
import { learnTerms } from '../../dist/features/text/terms.js';
import { learnWords } from '../../dist/features/text/vocabulary.js';
import { loadMail } from '../../examples/mail.js';
import { classifierSets, textSets } from '../classifier-sets.js';
import { inChild } from '../in-child.js';
import { type classifyTexts, installNatural } from '../peers/natural.js';
import { hasSharedData } from '../real-data.js';
import type { Row, Suite, Table } from '../suite.js';
import { raceOnTexts, raceSmallJobs, smallJobs, type Split, taskOf } from '../text-race.js';
import { type Contender, median, race, timed } from '../timing.js';

const smallJobCount = 200;
const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

function mail(): Split {
  const [train, test] = Object.values(loadMail()).map(({ texts, labels }) => ({
    X: texts,
    y: labels,
  }));
  return { train, test };
}

async function oneModel(set: string, split: Split, path: string): Promise<Row> {
  const { seconds, shares } = await raceOnTexts(split, path);
  const { length } = split.train.y;
  return {
    set,
    texts: length,
    ours: percent(shares.ours),
    LinearSVC: percent(shares.pieces),
    'on words': percent(shares.words),
    'ours, s': seconds.ours,
    'LinearSVC, s': seconds.pieces,
    'on words, s': seconds.words,
    'speed-up': seconds.pieces / seconds.ours,
    target: length >= 5000 ? 2 : '',
  };
}

async function batchOf(
  set: string,
  { train }: Split,
  shape: [number, number],
  path: string,
): Promise<Row> {
  const { ours, pieces, words } = await raceSmallJobs(smallJobs(train, smallJobCount, shape), path);
  return {
    set,
    'classes×texts': shape.join('×'),
    'ours, s': ours,
    'LinearSVC, s': pieces,
    'on words, s': words,
    'speed-up': pieces / ours,
    target: 1,
  };
}

async function inUse(set: string, { train, test }: Split): Promise<Row> {
  const model = await fitClassifier(train.X, train.y);
  const times: number[] = [];
  for (const text of test.X as string[])
    times.push((await timed(() => model.predictSync([text]))).seconds);
  return {
    set,
    'file, MB': serializeModel(model).length / 1e6,
    'predictSync of one text, ms': 1000 * median(times),
  };
}

function withNatural(set: string, split: Split, path: string): Row {
  const task = taskOf(split);
  writeFileSync(path, JSON.stringify(task));
  const natural = new URL('../peers/natural.ts', import.meta.url).href;
  const { seconds, result } = inChild(natural, 'classifyTexts', path) as ReturnType<
    typeof classifyTexts
  >;
  return { set, accuracy: percent(accuracy(task.truth, result)), seconds };
}

async function growthOfTokenising(texts: string[]): Promise<Table> {
  const tenth = texts.filter((_, i) => i % 10 === 0);
  const [before, after] = [tenth, texts].map((some) => some.join('').length / 1e6);
  const rows: Row[] = [];
  for (const [terms, learn] of Object.entries({ words: learnWords, pieces: learnTerms })) {
    const counting =
      (some: string[]): Contender =>
      async () =>
        (await timed(() => finish<unknown>(learn(some)))).seconds;
    const { small, large } = await race({ small: counting(tenth), large: counting(texts) });
    rows.push({
      terms,
      'before, MB': before,
      'after, MB': after,
      'before, ms': 1000 * small,
      'after, ms': 1000 * large,
      'for ten times the text (at most 12)': (10 * (large / small)) / (after / before),
    });
  }
  return { title: 'Counting the terms of the mail', rows };
}

const batchShapes: Partial<Record<string, [classes: number, each: number]>> = {
  banking77: [5, 40],
  clinc150: [20, 10],
  sst2: [2, 100],
};

export const suite: Suite = {
  async run({ only = '', full, smoke }) {
    const { texts } = loadMail().train;
    if (smoke) return [await growthOfTokenising(texts.slice(0, 100))];
    if (full) installNatural();
    const folder = mkdtempSync(join(tmpdir(), 'fisher-bench-'));
    const path = join(folder, 'texts.json');
    const [large, small, used, natural]: Row[][] = [[], [], [], []];
    try {
      const sets = { ...(hasSharedData && { ...textSets, sms: classifierSets.sms }), mail };
      for (const [set, load] of Object.entries(sets).filter(([name]) => name.includes(only))) {
        const [split, shape] = [await load(), batchShapes[set]];
        large.push(await oneModel(set, split, path));
        if (shape) small.push(await batchOf(set, split, shape, path));
        if (set === 'banking77') used.push(await inUse(set, split));
        if (full && set === 'sms') natural.push(withNatural(set, split, path));
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
    return [
      { title: 'Training on raw texts, and predicting the held-out ones', rows: large },
      { title: `${smallJobCount} small models of texts, in a batch`, rows: small },
      { title: 'A model of texts in use', rows: used },
      { title: 'The Bayes classifier of the package natural', rows: natural },
      await growthOfTokenising(texts),
    ].filter(({ rows }) => rows.length > 0);
  },
};

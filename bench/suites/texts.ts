// From raw strings to predicted labels, against scikit-learn and natural.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { accuracy, fitClassifier, serializeModel } from 'fisher-sketch';
import { finish } from '../../dist/core/steps.js';
import { learnTerms } from '../../dist/features/text/terms.js';
import { learnWords } from '../../dist/features/text/vocabulary.js';
import { loadMail } from '../../examples/mail.js';
import { classifierSets, type Split, textSets } from '../classifier-sets.js';
import { inChild } from '../in-child.js';
import { bySet } from '../outcomes.js';
import { type classifyTexts, installNatural } from '../peers/natural.js';
import { hasSharedData } from '../real-data.js';
import type { Outcome, Row, Suite, Table } from '../suite.js';
import { raceOnTexts, raceSmallJobs, smallJobs, taskOf } from '../text-race.js';
import { type Contender, median, race, timed, timing } from '../timing.js';

const smallJobCount = 200;
const percent = (share: number): string => `${(100 * share).toFixed(2)}%`;

function mail(): Split {
  const [train, test] = Object.values(loadMail()).map(({ texts, labels }) => ({
    X: texts,
    y: labels,
  }));
  return { train, test };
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
    const counting = (some: string[]): Contender => timing(() => finish<unknown>(learn(some)));
    const { small, large } = await race({ small: counting(tenth), large: counting(texts) });
    rows.push({
      terms,
      'before, MB': before,
      'after, MB': after,
      'before, ms': 1000 * small,
      'after, ms': 1000 * large,
      'for ten times the text': (10 * (large / small)) / (after / before),
    });
  }
  const highlight = {
    what: 'Counting the words or pieces of ten times the mail',
    column: 'for ten times the text',
    unit: '×',
    atMost: 12,
  };
  return { title: 'Counting the terms of the mail', rows, highlights: [highlight] };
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
    const outcomes: Outcome[] = [];
    const about: Record<string, Row> = {};
    try {
      const sets = { ...(hasSharedData && { ...textSets, sms: classifierSets.sms }), mail };
      for (const [set, load] of Object.entries(sets).filter(([name]) => name.includes(only))) {
        const [split, shape] = [await load(), batchShapes[set]];
        const ofSet = await raceOnTexts(set, split, path, full);
        const [ours, closest] = ofSet;
        const { y } = split.train;
        outcomes.push(...ofSet);
        about[set] = {
          'texts, classes': `${y.length.toLocaleString('en-US')}, ${new Set(y).size}`,
        };
        if (y.length >= 5000)
          large.push({ set, 'speed-up': closest.seconds / ours.seconds, target: 2 });
        if (shape) small.push(await batchOf(set, split, shape, path));
        if (set === 'banking77') used.push(await inUse(set, split));
        if (full && set === 'sms') natural.push(withNatural(set, split, path));
      }
    } finally {
      rmSync(folder, { recursive: true });
    }
    return [
      { title: 'Texts', rows: bySet(outcomes, about), outcomes },
      {
        title: 'Training on raw texts and predicting, against LinearSVC',
        rows: large,
        highlights: [
          {
            what: 'The sets of over 5,000 texts, against LinearSVC',
            column: 'speed-up',
            unit: '×',
            atLeast: 2,
          },
        ],
      },
      {
        title: `${smallJobCount} small models of texts, in a batch`,
        rows: small,
        highlights: [
          {
            what: `${smallJobCount} models of 200 public texts in a batch, against LinearSVC`,
            column: 'speed-up',
            unit: '×',
            atLeast: 1,
          },
        ],
      },
      {
        title: 'A model of texts in use',
        rows: used,
        highlights: [
          {
            what: '`predictSync` of one text of banking77',
            column: 'predictSync of one text, ms',
            unit: ' ms',
            atMost: 0.5,
          },
        ],
      },
      { title: 'The Bayes classifier of the package natural', rows: natural },
      await growthOfTokenising(texts),
    ];
  },
};

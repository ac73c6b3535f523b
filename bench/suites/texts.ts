// From raw strings to predicted labels, against scikit-learn and natural.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { accuracy, fitClassifier } from 'fisher-sketch';
import { finish } from '../../dist/core/steps.js';
import { learnWords } from '../../dist/features/text/vocabulary.js';
import { loadMail } from '../../examples/mail.js';
import { classifierSets, type Part } from '../classifier-sets.js';
import { inChild } from '../in-child.js';
import { type classifyTexts, installNatural, type TextTask } from '../peers/natural.js';
import { pythonWith, withPeer } from '../python.js';
import { hasSharedData } from '../real-data.js';
import type { Row, Suite } from '../suite.js';
import { type Contender, race, timed } from '../timing.js';

type Answer = () => Promise<{ seconds: number; result: ArrayLike<number> }>;

function mail(): { train: Part; test: Part } {
  const [train, test] = Object.values(loadMail()).map(({ texts, labels }) => ({
    X: texts,
    y: labels,
  }));
  return { train, test };
}

async function compare(
  set: string,
  { train, test }: { train: Part; test: Part },
  path: string,
): Promise<Row[]> {
  const classes = [...new Set(train.y)];
  const [labels, truth] = [train, test].map(({ y }) => y.map((label) => classes.indexOf(label)));
  const task: TextTask = { train: train.X as string[], labels, test: test.X as string[] };
  writeFileSync(path, JSON.stringify(task));
  const shares: Record<string, number> = {};
  const scored =
    (method: string, answer: Answer): Contender =>
    async () => {
      const { seconds, result } = await answer();
      shares[method] = accuracy(truth, result);
      return seconds;
    };
  const times: Record<string, number> = await withPeer(async (peer) => {
    await peer.call('classifier_sklearn.load_texts', path);
    const answers: Record<string, Answer> = {
      fitClassifier: () =>
        timed(async () => (await fitClassifier(task.train, labels)).predict(task.test)),
      'TfidfVectorizer and LinearSVC': () => peer.call('classifier_sklearn.classify_texts'),
    };
    return race(
      Object.fromEntries(
        Object.entries(answers).map(([method, answer]) => [method, scored(method, answer)]),
      ),
      3,
    );
  }, pythonWith('sklearn'));
  const natural = new URL('../peers/natural.ts', import.meta.url).href;
  times.natural = await scored('natural', () =>
    Promise.resolve(inChild(natural, 'classifyTexts', path) as ReturnType<typeof classifyTexts>),
  )();
  return Object.entries(times).map(([method, seconds]) => ({
    set,
    method,
    accuracy: `${(100 * shares[method]).toFixed(2)}%`,
    seconds,
  }));
}

async function growthOfTokenising(texts: string[]): Promise<Row> {
  const counting =
    (some: string[]): Contender =>
    async () =>
      (await timed(() => finish(learnWords(some)))).seconds;
  const tenth = texts.filter((_, i) => i % 10 === 0);
  const { small, large } = await race({ small: counting(tenth), large: counting(texts) });
  const [before, after] = [tenth, texts].map((some) => some.join('').length / 1e6);
  return {
    'before, MB': before,
    'after, MB': after,
    'before, ms': 1000 * small,
    'after, ms': 1000 * large,
    'for ten times the text (at most 12)': (10 * (large / small)) / (after / before),
  };
}

export const suite: Suite = {
  slow: true,
  async run({ only = '' }) {
    installNatural();
    const folder = mkdtempSync(join(tmpdir(), 'fisher-bench-'));
    const rows: Row[] = [];
    try {
      for (const [set, load] of Object.entries({
        ...(hasSharedData && { sms: classifierSets.sms }),
        mail,
      }))
        if (set.includes(only))
          rows.push(...(await compare(set, await load(), join(folder, 'texts.json'))));
    } finally {
      rmSync(folder, { recursive: true });
    }
    return [
      { title: 'Training on raw texts, and predicting the held-out ones', rows },
      { title: 'Tokenising the mail', rows: [await growthOfTokenising(loadMail().train.texts)] },
    ];
  },
};

// Texts, objects, tensors and boolean labels.
import { describe, expect, test } from 'vitest';
import { finish } from '../../lib/core/steps.js';
import {
  deserializeModel,
  evaluateModel,
  fitClassifier,
  fitRfda,
  serializeModel,
} from '../../lib/index.js';
import { learnWords } from '../../lib/features/text/vocabulary.js';
import { eachWord } from '../../lib/features/text/words.js';
import { expectFailure } from '../support/engines.js';
import { blobs, seeded } from '../support/generate.js';
import { distance, range, toRows } from '../support/naive.js';

function wordsOf(text: string) {
  const words = [];
  finish(eachWord(text, (piece, start, end) => words.push(piece.slice(start, end))));
  return words;
}

describe('texts', () => {
  const random = seeded(2);
  const pick = (list) => list[Math.floor(random.uniform() * list.length)];
  const telling = {
    good: ['great', 'lovely', '__proto__'],
    bad: ['awful', 'broken', 'constructor'],
  };
  const filler = 'the a it was very and this that so'.split(' ');
  const y = range(60).map((i) => (i % 3 ? 'good' : 'bad'));
  const texts = y.map((label) =>
    [...range(5).map(() => pick(filler)), pick(telling[label])].join(' '),
  );

  test.each([
    ['Hello, WORLD! x2', ['hello', 'world', 'x2']],
    ['Cafe\u0301 CAFÉ ｆｕｌｌ', ['café', 'café', 'full']],
    ['Привет, мир', ['привет', 'мир']],
    ['नमस्ते दुनिया', ['नमस्ते', 'दुनिया']],
    ['我喜欢苹果', ['我', '喜欢', '苹果']],
    ['hy\u00adphen', ['hyphen']],
    [`short ${'x'.repeat(500)}`, ['short']],
  ])('%s is split into words', (text, words) => expect(wordsOf(text)).toEqual(words));

  test('no word is cut where a long text is read in pieces', () => {
    expect(new Set(wordsOf('seven eleven '.repeat(9000)))).toEqual(new Set(['seven', 'eleven']));
  });

  test('the counts of many words are those of a plain tally', () => {
    const many = range(50).map(() =>
      range(400).map(() => `w${Math.floor(random.uniform() ** 3 * 5000)}`),
    );
    const { words, counts } = finish(learnWords(many.map((some) => some.join(' '))));
    expect(words).toEqual([...new Set(many.flat())]);
    many.forEach((some, i) => {
      const tally = new Map();
      for (const word of some) tally.set(word, (tally.get(word) ?? 0) + 1);
      const entries = range(counts.indptr[i + 1]).slice(counts.indptr[i]);
      expect(entries.map((at) => [words[counts.indices[at]], counts.data[at]])).toEqual([...tally]);
    });
  });

  test('a saved model keeps its words, __proto__ among them', async () => {
    const model = deserializeModel(serializeModel(await fitClassifier(texts, y)));
    expect(model.predictSync(['__proto__', 'Constructor!', 'so LOVELY'])).toEqual([
      'good',
      'bad',
      'good',
    ]);
    expect(
      model
        .topFeatures(3, { label: 'bad' })
        .map(({ name }) => name)
        .sort(),
    ).toEqual(telling.bad);
  });

  test('an empty text, or one of unknown words, gets the priors', async () => {
    const model = await fitClassifier(texts, y);
    expect(
      distance(await model.predictProba(['', 'zebra quartz']), [1 / 3, 2 / 3, 1 / 3, 2 / 3]),
    ).toBeLessThan(1e-12);
  });

  test('tokenising lets the event loop turn', async () => {
    const model = await fitClassifier(texts, y);
    let turns = 0;
    const timer = setInterval(() => turns++, 0);
    await model.predict(['lovely words '.repeat(400_000)], { backend: 'js' });
    clearInterval(timer);
    expect(turns).toBeGreaterThan(3);
  });

  test('mistakes show their fix', async () => {
    const model = await fitClassifier(texts, y);
    await expectFailure(model.predict('lovely'), 'INVALID_ARGUMENT', /pass \[text\]/);
    await expectFailure(model.predict([[1, 2]]), 'INVALID_ARGUMENT', /a string, as in training/);
    await expectFailure(model.predict(['a', null]), 'INVALID_ARGUMENT', /X\[1\].*Pass ''/);
    await expectFailure(model.predict(['x'.repeat(1e8)]), 'TOO_LARGE', /100,000,000 characters/);
    await expectFailure(
      fitClassifier(['', ' '], [0, 1]),
      'INVALID_ARGUMENT',
      /No text in X has a word/,
    );
    await expectFailure(fitRfda(texts, y), 'INVALID_ARGUMENT', /fitClassifier/);
  });
});

describe('numbers in other forms', async () => {
  const { X, y, test: held } = blobs({ cols: 3, separation: 2 });
  const plain = await fitClassifier(X, y);

  test('objects are matched by key, and an absent key is a gap', async () => {
    const model = await fitClassifier(
      X.map(([a, b, c]) => ({ a, b, c })),
      y,
    );
    expect(model.featureNames).toEqual(['a', 'b', 'c']);
    expect(await model.predictProba(held.X.map(([a, , c]) => ({ c, id: 'x', a })))).toEqual(
      await plain.predictProba(held.X.map((row) => row.with(1, NaN))),
    );
    await expectFailure(model.predict([{ A: 1 }]), 'SHAPE_MISMATCH', /such as "a"/);
    await expectFailure(model.predict({ a: 1 }), 'INVALID_ARGUMENT', /pass \[object\]/);
    await expectFailure(
      fitClassifier([{ a: 1 }, { a: 'x' }], [0, 1]),
      'INVALID_ARGUMENT',
      /X\[1\]\["a"\]/,
    );
  });

  test.each(['dims', 'shape'])('a tensor with %s is a matrix', async (key) => {
    const tensor = { data: Float32Array.from(X.flat()), [key]: [30, 3] };
    for (const fit of [fitClassifier, fitRfda]) {
      const expected = toRows(await (await fit(X, y)).predictProba(X));
      expect(distance(await (await fit(tensor, y)).predictProba(tensor), expected)).toBeLessThan(
        1e-6,
      );
      await expectFailure(
        fit({ ...tensor, [key]: [30, 1, 3] }, y),
        'INVALID_ARGUMENT',
        /must be 2/,
      );
    }
  });

  test('boolean labels come back as booleans', async () => {
    const truth = y.map((label) => label === 0);
    const asNumbers = await fitClassifier(X, truth.map(Number));
    const model = deserializeModel(serializeModel(await fitClassifier(X, truth)));
    expect([model.classes, await model.predict(X), await model.score(X, truth)]).toEqual([
      [false, true],
      (await asNumbers.predict(X)).map(Boolean),
      await asNumbers.score(X, truth.map(Number)),
    ]);
  });

  test('a lone vector shows its fix', async () => {
    for (const model of [plain, await fitRfda(X, y)])
      await expectFailure(
        model.predict(X[0]),
        'INVALID_ARGUMENT',
        /\[vector\]|\[row\]|\[\[1, 2, 3\]\] for one sample/,
      );
  });
});

describe('mistakes in the first place', () => {
  test.each([null, undefined, NaN])('a first text that is %s is named', async (missing) => {
    const [texts, y] = [
      ['a b', 'a c', 'b c'],
      [0, 1, 0],
    ];
    const message = /X\[0\] must be a string.*Pass ''/;
    await expectFailure(fitClassifier(texts.with(0, missing), y), 'INVALID_ARGUMENT', message);
    const model = await fitClassifier(texts, y);
    await expectFailure(model.predict([missing, 'a']), 'INVALID_ARGUMENT', message);
  });

  test('so is a first object, or a first row', async () => {
    const y = [0, 1];
    await expectFailure(
      fitClassifier([null, { a: 1 }], y),
      'INVALID_ARGUMENT',
      /X\[0\] must be an object/,
    );
    await expectFailure(
      fitClassifier([null, [1]], y),
      'INVALID_ARGUMENT',
      /X\[0\] must be an array/,
    );
  });
});

describe('labels that are no classes', () => {
  const X = seeded(1).matrix(50, 8);

  test.each([
    [(i) => 10 + (i % 37) / 10, /look like a measurement: 37 different values in 50 rows/],
    [(i) => 20 + (i % 30), /look like a measurement: 30 different values/],
    [(i) => `${i % 37}.5`, /look like a measurement/],
    [(i) => `p${i % 45}`, /look like ids: 45 different values/],
  ])('get a note (%#)', async (labelOf, note) => {
    const y = range(50).map(labelOf);
    const results = [
      (await fitClassifier(X, y)).report,
      (await fitRfda(X, y)).report,
      await evaluateModel(X, y),
    ];
    for (const { notes } of results) expect(notes[0]).toMatch(note);
  });

  test('doses and numbered classes do not', async () => {
    for (const labelOf of [(i) => (i % 5) / 2, (i) => i % 20])
      expect((await fitRfda(X, range(50).map(labelOf))).report.notes).toBeUndefined();
  });
});

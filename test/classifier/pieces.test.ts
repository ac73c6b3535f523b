// Texts as tokens, pairs and pieces.
import { describe, expect, test } from 'vitest';
import { finish } from '../../lib/core/steps.js';
import { splitText } from '../../lib/features/text/splitting.js';
import { learnTerms, termReader } from '../../lib/features/text/terms.js';
import { intoTokens } from '../../lib/features/text/tokens.js';
import { deserializeModel, fitClassifier, serializeModel } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { partsOf, rewritten } from '../support/model-bytes.js';
import { distance, range, sum, times, toRows, transpose } from '../support/naive.js';
import { topicTexts, topics } from '../support/topic-texts.js';

function tokensOf(text: string) {
  const tokens = [];
  const visit = (stretch, start, end) => tokens.push(stretch.slice(start, end));
  finish(splitText(text, intoTokens, visit, 'nfkc-whole-words'));
  return tokens;
}

test.each([
  ["Don't pay $5.20, 'ok'?", ["don't", 'pay', '$', '5', '.', '20', ',', "'", 'ok', "'", '?']],
  ["Don’t pay é 'ok'", ["don't", 'pay', 'é', "'", 'ok', "'"]],
  ['很好吃！ok了', ['很', '好', '吃', '!', 'ok', '了']],
  ['nice👍👍', ['nice', '👍', '👍']],
  ['ฉันทำงาน', ['ฉัน', 'ทำงาน']],
  [`a\0b ${'x'.repeat(41)}`, ['a', 'b']],
])('%s has its tokens', (text, tokens) => expect(tokensOf(text)).toEqual(tokens));

describe('the rows', () => {
  const blocksOf = (text) => {
    const words = text.split(' ').filter(Boolean);
    const runs = (padded) =>
      [3, 4].flatMap((size) =>
        range(padded.length - size + 1).map((at) => `#${padded.slice(at, at + size)}`),
      );
    return [
      [...words, ...words.slice(1).map((word, k) => `${words[k]} ${word}`)],
      words.flatMap((word) => runs(` ${word} `)),
    ];
  };
  /** The formula, with a column for each term of `known`. */
  function plainRows(texts, known) {
    const had = known.map((text) => new Set(blocksOf(text).flat()));
    const columns = [...new Set(had.flatMap((terms) => [...terms]))];
    return texts.map((text) => {
      const values = new Map();
      for (const block of blocksOf(text)) {
        const weightOf = (term) =>
          (1 + Math.log(block.filter((other) => other === term).length)) *
          (1 + Math.log((1 + known.length) / (1 + had.filter((terms) => terms.has(term)).length)));
        const length = Math.sqrt(2 * sum([...new Set(block)].map((term) => weightOf(term) ** 2)));
        for (const term of block) values.set(term, weightOf(term) / length);
      }
      return columns.map((term) => values.get(term) ?? 0);
    });
  }

  test('have the inner products of the formula, for known texts and strange ones', () => {
    const known = [...topicTexts(40).texts, 'a a a é 好 好', ''];
    const fresh = ['refund refund my pasword', 'zebra parcel', '好 a', 'qqq', ''];
    const { terms, x } = finish(learnTerms(known));
    const found = [...toRows(x), ...toRows(finish(termReader(terms)(fresh)))];
    const expected = plainRows([...known, ...fresh], known);
    expect(
      distance(times(found, transpose(found)), times(expected, transpose(expected))),
    ).toBeLessThan(1e-6);
  });

  test('keep the commonest terms of a huge vocabulary, and do not depend on the texts beside them', () => {
    const texts = range(6000).map(
      (i) =>
        `common ${range(100)
          .map((k) => (i * 100 + k).toString(36))
          .join(' ')}`,
    );
    const { terms, x } = finish(learnTerms(texts));
    expect([x.cols, terms.tokens[0]]).toEqual([2 ** 19, 'common']);
    const read = termReader(terms);
    const [all, last] = [finish(read(texts)), finish(read(texts.slice(-1)))];
    expect(Buffer.from(all.data.slice().buffer).equals(Buffer.from(x.data.slice().buffer))).toBe(
      true,
    );
    expect(last.indices).toEqual(all.indices.slice(all.indptr[5999]));
  });
});

describe('a model', async () => {
  const { texts, y } = topicTexts(90);
  const model = await fitClassifier(texts, y);

  test('reads through typing slips, which words alone do not', async () => {
    const slips = ['my pasword', 'a refnud of the invoce', 'the delivry'];
    expect(model.predictSync(slips)).toEqual(['login', 'billing', 'shipping']);
    const basic = await fitClassifier(texts, y, { search: 'basic' });
    expect(await basic.predictProba(['pasword'])).toEqual(await basic.predictProba(['']));
  });

  test('names words and pairs, and never pieces', () => {
    const words = new Set(texts.flatMap((text) => text.split(' ')));
    const names = model.topFeatures(Infinity).map(({ name }) => name);
    expect(names.filter((name) => !name.split(' ').every((word) => words.has(word)))).toEqual([]);
    expect(names.some((name) => name.includes(' '))).toBe(true);
    const top = model.topFeatures(4, { label: 'login' });
    expect(top.map(({ index }) => model.featureNames[index]).sort()).toEqual(
      topics.login.toSorted(),
    );
  });

  test('keeps its weights under a λ that makes them all tiny', async () => {
    const damped = await fitClassifier(texts, y, { loss: 'hinge', lambda: 1e5 });
    expect(await damped.score(texts, y)).toBeGreaterThan(0.9);
  });

  test('is stored whole, in version 2', async () => {
    const bytes = serializeModel(model);
    const loaded = deserializeModel(bytes);
    expect(partsOf(bytes).metadata.version).toBe('2');
    expect({ ...loaded }).toEqual({ ...model });
    expect(await loaded.predictProba(texts)).toEqual(await model.predictProba(texts));
    expect(await loaded.transform(texts)).toEqual(await model.transform(texts));
  });

  test.each([
    (fields) => fields.stage0.tokens.pop(),
    (fields) => (fields.stage0.tokens[1] = fields.stage0.tokens[0]),
    (fields) => (fields.stage0.textCount = 1),
    (fields) => fields.hinge.inputs++,
    (fields) => (fields.hinge.scale = 0),
    (fields) => fields.hinge.classes.pop(),
  ])('is refused if its parts disagree: %s', async (change) => {
    const bytes = rewritten(serializeModel(model), change);
    await expectFailure(() => deserializeModel(bytes), 'BAD_MODEL', /damaged/);
  });

  test('is not trained on one text over and over', async () => {
    await expectFailure(
      fitClassifier(['a b', 'A  b'], [0, 1]),
      'INVALID_ARGUMENT',
      /constant|var|same/,
    );
  });
});

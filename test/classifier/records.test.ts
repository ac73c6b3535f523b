// Objects with numbers, categories, texts, lists, dates and gaps.
import { describe, expect, test } from 'vitest';
import {
  deserializeModel,
  evaluateModel,
  fitClassifier,
  serializeModel,
  trainBatch,
} from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { seeded } from '../support/generate.js';
import { partsOf, rewritten } from '../support/model-bytes.js';
import { distance, range, toRows } from '../support/naive.js';
import { topicTexts } from '../support/topic-texts.js';

const day = 86_400_000;

function customers(count: number, seed = 1) {
  const random = seeded(seed);
  const pick = (list) => list[Math.floor(random.uniform() * list.length)];
  const { texts } = topicTexts(count, seed);
  return range(count).map((i) => ({
    id: `c-${seed}-${i}`,
    order_id: 1000 * seed + i,
    income: Math.exp(10 + random.normal()),
    seats: String(1 + Math.floor(20 * random.uniform())),
    zip: pick(['01067', '20095', '80331']),
    plan: pick(['free', 'pro', 'team']),
    loan: random.uniform() < 0.3 ? null : random.normal(),
    addons: ['sso', 'audit', 'backup'].filter(() => random.uniform() < 0.4),
    joined: new Date(Date.UTC(2022, 0, 1) + Math.floor(900 * random.uniform()) * day),
    subject: texts[Math.floor(random.uniform() * count)],
    ...(random.uniform() < 0.4 && { referred: true }),
  }));
}

const [train, fresh] = [customers(400), customers(200, 2)];
const isPro = train.map(({ plan }) => plan === 'pro');

describe('no field is drowned', () => {
  test.each([
    ['income', ({ income }) => income > Math.exp(10)],
    ['seats', ({ seats }) => Number(seats) > 10],
    ['plan=pro', ({ plan }) => plan === 'pro'],
    ['zip=01067', ({ zip }) => zip === '01067'],
    ['loan=(missing)', ({ loan }) => loan === null],
    ['addons=sso', ({ addons }) => addons.includes('sso')],
    ['joined', ({ joined }) => joined.getUTCFullYear() > 2022],
    ['joined', ({ joined }) => joined.getUTCDay() % 6 === 0],
    ['subject=please', ({ subject }) => subject.includes('please')],
    ['referred', ({ referred }) => referred === true],
  ])('%s', async (name, rule) => {
    const model = await fitClassifier(train, train.map(rule));
    expect(await model.score(fresh, fresh.map(rule))).toBeGreaterThan(0.9);
    expect(model.topFeatures(1, { label: true })[0].name).toBe(name);
  });
});

test('numbers that say nothing do not drown a text', async () => {
  const random = seeded(9);
  const draw = (count) => {
    const y = range(count).map((i) => i % 10);
    const word = (stem) =>
      `${stem}${String.fromCharCode(0x430 + Math.floor(8 * random.uniform()))}`;
    const texts = y.map((label) =>
      [
        word(String(label).repeat(2)),
        ...range(6).map(() => Math.floor(1e4 * random.uniform()).toString(36)),
      ].join(' '),
    );
    return { y, texts, records: texts.map((text) => ({ text, ...random.matrix(1, 30)[0] })) };
  };
  const [known, unseen] = [draw(150), draw(500)];
  const alone = await (await fitClassifier(known.texts, known.y)).score(unseen.texts, unseen.y);
  const beside = await (
    await fitClassifier(known.records, known.y)
  ).score(unseen.records, unseen.y);
  expect(beside).toBeGreaterThan(Math.max(0.8, alone - 0.05));
});

describe('a model of records', async () => {
  const y = train.map(({ plan, income }) => plan === 'pro' && income > 1e4);
  const model = await fitClassifier(train, y);
  const probabilities = async (records) => toRows(await model.predictProba(records));

  test('says what each field is, and takes that as an option', async () => {
    expect(model.fields).toEqual({
      id: 'ignored',
      order_id: 'ignored',
      income: 'number',
      seats: 'number',
      zip: 'category',
      plan: 'category',
      loan: 'number',
      addons: 'category',
      joined: 'date',
      subject: 'text',
      referred: 'number',
    });
    expect(model.report.notes.join()).toMatch(/look like ids: "id", "order_id"/);
    const again = await fitClassifier(train, y, { ...model.choice, fields: model.fields });
    expect(toRows(await again.predictProba(fresh))).toEqual(await probabilities(fresh));
    const fields = { seats: 'category', subject: 'ignored' };
    const other = await fitClassifier(train, y, { fields });
    expect(other.fields).toEqual({ ...model.fields, ...fields });
    expect([other.choice.loss, other.featureNames.includes('seats=7')]).toEqual([undefined, true]);
  });

  test('takes values as JSON and database drivers give them', async () => {
    const asStrings = fresh.map((record) => ({
      ...JSON.parse(JSON.stringify(record)),
      income: String(record.income),
      seats: BigInt(record.seats),
      loan: record.loan ?? 'NA',
      joined: record.joined.toISOString().slice(0, 19).replace('T', ' '),
    }));
    expect(await probabilities(asStrings)).toEqual(await probabilities(fresh));
  });

  test('takes an unseen category, and gives the priors to a record that says nothing', async () => {
    const [unseen, pro] = await probabilities(
      ['gold', 'pro'].map((plan) => ({ ...fresh[0], income: 1e5, plan })),
    );
    expect(unseen[1]).toBeLessThan(pro[1]);
    // That a mark does not apply would say something.
    const unmarked = await fitClassifier(train, y, { fields: { referred: 'ignored' } });
    expect((await unmarked.predictProba([{ plan: null }])).data).toEqual(model.priors);
  });

  test('is stored whole, and trained alike in a batch', async () => {
    const loaded = deserializeModel(serializeModel(model));
    const others = [loaded];
    const jobs = range(2).map((id) => ({
      id,
      task: 'auto',
      X: train,
      y,
      options: { fields: { loan: 'number' } },
    }));
    for await (const result of trainBatch(jobs)) others.push(result.model);
    for (const other of others) {
      expect([other.fields, other.featureNames]).toEqual([model.fields, model.featureNames]);
      expect(toRows(await other.predictProba(fresh))).toEqual(await probabilities(fresh));
    }
  });

  test.each([
    (stage) => stage.categories[0].values.pop(),
    (stage) => stage.kinds.fill('number'),
    (stage) => (stage.marks = [4]),
    (stage) => (stage.gappy = [99]),
    (stage) => stage.names.pop(),
  ])('is refused if its parts disagree: %s', async (change) => {
    const bytes = rewritten(serializeModel(model), (fields) => change(fields.stage0));
    await expectFailure(() => deserializeModel(bytes), 'BAD_MODEL', /damaged/);
  });

  test.each([
    [{ income: '12,5' }, 'INVALID_ARGUMENT', /X\[1\]\["income"\] must be a number/],
    [{ income: Infinity }, 'NOT_FINITE', /X\[1\]\["income"\]/],
    [{ joined: '2023-02-30' }, 'INVALID_ARGUMENT', /X\[1\]\["joined"\] must be a date/],
    [{ joined: new Date(NaN) }, 'INVALID_ARGUMENT', /X\[1\]\["joined"\] must be a date/],
    [{ plan: { name: 'pro' } }, 'INVALID_ARGUMENT', /X\[1\]\["plan"\]/],
    [{ addons: [['sso']] }, 'INVALID_ARGUMENT', /X\[1\]\["addons"\]/],
    [{ subject: 'x'.repeat(1e7 + 1) }, 'TOO_LARGE', /X\[1\]\["subject"\]/],
  ])('names the row and the field of bad value %#', async (change, code, message) => {
    const spoilt = train.with(1, { ...train[1], ...change });
    await expectFailure(model.predict(spoilt), code, message);
    await expectFailure(fitClassifier(spoilt, y), code, message);
  });

  test('refuses what is no record of its own', async () => {
    await expectFailure(model.predict([[1, 2]]), 'INVALID_ARGUMENT', /an object, as in training/);
    await expectFailure(model.predict(fresh[0]), 'INVALID_ARGUMENT', /pass \[object\]/);
    await expectFailure(model.predict([{ Plan: 'pro' }]), 'SHAPE_MISMATCH', /Spell the keys/);
    await expectFailure(
      fitClassifier(train, y, { fields: { plann: 'text' } }),
      'INVALID_ARGUMENT',
      /Did you mean "plan"/,
    );
    await expectFailure(
      fitClassifier(train, y, { featureNames: ['id'] }),
      'INVALID_ARGUMENT',
      /looks like an id/,
    );
  });

  test.each(['hinge', 'squared'])('is judged on folds, with the loss %s', async (loss) => {
    const options = { loss, fields: { plan: 'ignored' } };
    const [whole, blind] = [
      await evaluateModel(train, isPro, { options: { loss }, permutations: 3 }),
      await evaluateModel(train, isPro, { options }),
    ];
    expect([whole.accuracy, whole.permutation.pValue]).toEqual([1, 0.25]);
    expect(
      [whole, blind].map(({ notes }) => /"plan" gives the label away/.test(notes.join())),
    ).toEqual([true, false]);
    expect(blind.auc).toBeLessThan(0.6);
  });
});

describe('a field that gives the label away', () => {
  const warnings = async (records, y) =>
    (await fitClassifier(records, y)).report.notes.filter((note) => /label away/.test(note));

  test('is named', async () => {
    const y = train.map(({ income }) => income > 3e4);
    const withReason = train.map((record, i) => ({
      ...record,
      reason: y[i] ? ['moved', 'price'][i % 2] : null,
    }));
    expect(await warnings(withReason, y)).toEqual([expect.stringMatching(/"reason"/)]);
    const marked = y.map((isRich, i) => ({ age: i % 7, ...(isRich && { 'tier=top': 1 }) }));
    expect(await warnings(marked, y)).toEqual([expect.stringMatching(/"tier=top"/)]);
  });

  test('is not seen in a rare class alone', async () => {
    expect(
      await warnings(
        train,
        range(400).map((i) => i < 4),
      ),
    ).toEqual([]);
  });
});

describe('objects that list only the keys that apply', () => {
  const plain = (records, keys) =>
    records.map((record) => keys.map((key) => Number(record[key] ?? 0)));

  test.each([
    ['a few', (i) => ({ [`plan=${i % 3}`]: 1, ...(i % 4 === 0 && { trial: true }), age: i % 11 })],
    [
      'hundreds, with counts',
      (i) => ({ [`plan=${i % 3}`]: 1 + (i % 2), [`w${i % 97}`]: 1, [`v${i % 89}`]: 1 }),
    ],
  ])('have 0 for the others: %s', async (_, recordOf) => {
    const [records, y] = [
      range(150).map(recordOf),
      range(150).map((i) => (i % 3 === 1) !== (i % 25 === 0)),
    ];
    const bytes = serializeModel(await fitClassifier(records, y));
    const model = deserializeModel(bytes);
    const rows = plain(records, model.featureNames);
    const expected = toRows(await (await fitClassifier(rows, y)).predictProba(rows));
    expect(distance(await model.predictProba(records), expected)).toBeLessThan(1e-6);
    // A reader of version 1 would take them for gaps.
    expect(partsOf(bytes).metadata.version).toBe('2');
  });

  test('a measurement that some lack is still a gap, in version 1', async () => {
    const records = range(60).map((i) => ({ a: i % 7, ...(i % 5 > 0 && { b: 1 + (i % 4) }) }));
    const model = await fitClassifier(
      records,
      range(60).map((i) => i % 2),
      { representation: 'columns' },
    );
    expect([model.report.filled, partsOf(serializeModel(model)).metadata.version]).toEqual([
      12,
      '1',
    ]);
  });
});

test.each([{}, { loss: 'hinge' }])(
  'an unseen category does not lean towards the rare ones: %j',
  async (options) => {
    const records = range(1000).map((i) => ({
      plan: i % 10 ? 'paid' : `trial${i % 9}`,
      seats: i % 7,
    }));
    const model = await fitClassifier(
      records,
      range(1000).map((i) => i % 10 === 0),
      options,
    );
    const [[, fraud]] = toRows(await model.predictProba([{ plan: 'gold', seats: 3 }]));
    expect(fraud).toBeLessThan(0.2);
  },
);

test("a word for a gap that training never had is the category's gap", async () => {
  const records = range(60).map((i) => ({ plan: [null, 'pro', 'team'][i % 3] }));
  const model = await fitClassifier(
    records.map((record, i) => ({ ...record, seats: i % 7 })),
    range(60).map((i) => i % 3 === 0),
  );
  expect(await model.predict([{ plan: 'NA', seats: 3 }])).toEqual([true]);
});

test.each([
  [{ addons: ['sso'] }, { addons: [] }],
  [{ 'plan=pro': 1, source: 'mail' }, {}],
  [{ 'plan=pro': '1' }, {}],
  [{ 'plan=pro': 1 }, { 'plan=pro': null }],
])('%j is told from %j, which is no gap', async (some, none) => {
  const y = range(40).map((i) => i % 4 === 0);
  const model = await fitClassifier(
    y.map((lacks) => (lacks ? none : some)),
    y,
  );
  expect([...model.predictSync([none]), ...model.predictSync([some])]).toEqual([true, false]);
});

test.each([
  ['a sign', (text) => text, (text) => `${text}!`],
  ['another field', (text) => ({ text, at: 1 }), (text) => ({ text, at: 2 })],
])('copies of texts that differ by %s do not flatter', async (_, original, copy) => {
  const random = seeded(6);
  const texts = range(150).map(() =>
    range(8)
      .map(() => Math.floor(500 * random.uniform()).toString(36))
      .join(' '),
  );
  const y = texts.map(() => random.uniform() < 0.5);
  const { report } = await fitClassifier(
    [...texts.map(original), ...texts.map(copy)],
    [...y, ...y],
  );
  expect(Math.max(...report.candidates.map(({ accuracy }) => accuracy))).toBeLessThan(0.65);
  expect(report.notes.join()).toMatch(/150 copies/);
});

test('Khmer is a text, and money in a form that is not read gets a note', async () => {
  const records = range(40).map((i) => ({
    body: `ខ្ញុំមិនអាចចូលគណនីបានទេ${i}`,
    price: `$1,${100 + (i % 30)}.00`,
  }));
  const model = await fitClassifier(
    records,
    range(40).map((i) => i % 2),
  );
  expect([model.fields.body, model.report.notes[0]]).toEqual([
    'text',
    expect.stringMatching(/"price" as numbers/),
  ]);
});

test('keys such as __proto__ are fields like any other', async () => {
  const records = range(30).map((i) =>
    JSON.parse(`{"__proto__":"${'ab'[i % 2]}","constructor":${i}}`),
  );
  const y = range(30).map((i) => i % 2);
  const model = deserializeModel(serializeModel(await fitClassifier(records, y)));
  expect(Object.entries(model.fields)).toEqual([
    ['__proto__', 'category'],
    ['constructor', 'number'],
  ]);
  expect(await model.predict(records)).toEqual(y);
});

test('a field that training never filled may hold anything later', async () => {
  const model = await fitClassifier(
    train.map(({ plan }) => ({ plan, remark: null })),
    isPro,
  );
  expect(await model.predict([{ plan: 'pro', remark: 'call back' }])).toEqual([true]);
});

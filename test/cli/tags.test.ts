// Tags for texts and for records, in the command and in batches.
import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  fitClassifier,
  fitMultiLabel,
  loadModel,
  readDataset,
  trainBatch,
} from '../../lib/index.js';
import { json, run } from '../support/command.js';
import { scratch } from '../support/scratch.js';
import { csvOf, tickets } from '../support/tickets.js';

const { file, path } = scratch();
const [known, fresh] = [tickets(150), tickets(40, 2)];
// The plan is not in the text, so a text alone shows only the topic.
const asText = ({ subject, plan }) => `${subject}${plan === 'team' ? ' for my colleagues' : ''}`;
const forms = {
  texts: {
    sampleOf: asText,
    cellsOf: (record) => ({ text: asText(record) }),
    read: {},
    best: /colleagues|for/,
  },
  records: {
    sampleOf: (record) => record,
    cellsOf: (record) => record,
    read: { fields: 'auto' },
    best: /^plan=team$/,
  },
};

async function resultsOf(jobs) {
  const results = {};
  for await (const result of trainBatch(jobs)) results[result.id] = result;
  return results;
}

describe.each(Object.entries(forms))('%s', (form, { sampleOf, cellsOf, read, best }) => {
  const [training, testing] = [known, fresh].map(({ records, tags }, k) =>
    file(
      `${form}${k}.csv`,
      csvOf(records.map((record, i) => ({ ...cellsOf(record), tags: tags[i].join('|') }))),
    ),
  );
  const flags = ['--task', 'multilabel', ...(read.fields ? ['--fields', 'auto'] : [])];
  const [X, unseen] = [known, fresh].map(({ records }) => records.map(sampleOf));
  let scores;
  const scoresOf = async (model) => [...(await model.predictScores(unseen)).data];
  beforeAll(async () => {
    scores = await scoresOf(await fitMultiLabel(X, known.tags));
    await json('train', training, ...flags, '--out', path(form), '--report', path(`${form}.html`));
  });

  test('the command predicts the true tags, with the probabilities of the library', async () => {
    const rows = await json('predict', path(form), testing, '--probabilities');
    expect(rows.map(({ prediction }) => prediction)).toEqual(fresh.tags);
    expect(rows.flatMap((row) => Object.values(row).slice(1))).toEqual(scores);
    expect((await run('predict', path(form), testing)).stdout).toContain('login|sales');
    expect((await json('evaluate', testing, '--model', path(form))).microF1).toBe(1);
  });

  test('evaluate counts each tag of the held-out rows', async () => {
    const { labels, microF1 } = await json('evaluate', training, ...flags, '--folds', '3');
    const sales = known.tags.filter((tags) => tags.includes('sales')).length;
    expect(labels.find(({ label }) => label === 'sales').actual).toBe(sales);
    expect(microF1).toBeGreaterThan(0.95);
  });

  test('features and the report name what speaks for a tag, and speak of no vote', async () => {
    const [{ name }] = await json('features', path(form), '--class', 'sales');
    expect(name).toMatch(best);
    const page = readFileSync(path(`${form}.html`), 'utf8');
    expect(page).toMatch(new RegExp(`hinge loss[^]*What speaks for each label[^]*${name}`));
    expect(page).not.toMatch(/vote|neighbour/);
  });

  test('the vote takes them too', async () => {
    await json('train', training, ...flags, '--method', 'neighbors', '--out', path('vote'));
    const { data } = await (
      await fitMultiLabel(X, known.tags, { method: 'neighbors' })
    ).predictScores(unseen);
    const rows = await json('predict', path('vote'), testing, '--probabilities');
    expect(rows.flatMap((row) => Object.values(row).slice(1))).toEqual([...data]);
  });

  test('jobs in memory and on files give the same model', async () => {
    const task = 'multilabel';
    const { given, loaded } = await resultsOf([
      { id: 'given', task, X, Y: known.tags },
      { id: 'loaded', task, load: () => readDataset(training, { ...read, multiLabel: true }) },
    ]);
    expect([given.error, loaded.error, loaded.notes]).toEqual([undefined, undefined, undefined]);
    const job = { id: 1, task, data: training, out: path(`${form}-job`), read };
    expect((await run('batch', file('jobs.jsonl', JSON.stringify(job)))).code).toBe(0);
    for (const model of [given.model, loaded.model, await loadModel(job.out)])
      expect(await scoresOf(model)).toEqual(scores);
    expect((await json('evaluate', testing, '--model', job.out)).microF1).toBe(1);
  });
});

describe('a job with the kinds of its fields', () => {
  const records = known.records.map(({ seats, subject }) => ({
    seats: seats && String(seats),
    subject,
  }));
  const data = file(
    'kinds.csv',
    csvOf(records.map((record, i) => ({ ...record, label: known.y[i] }))),
  );
  const fields = { seats: 'category', subject: 'text' };
  const load = () => readDataset(data, { fields });

  test('passes them on to the fit, and a task of numbers refuses it', async () => {
    const { auto, svm } = await resultsOf(
      ['auto', 'svm'].map((task) => ({ id: task, task, load })),
    );
    const expected = await fitClassifier(records, known.y, { fields });
    expect(auto.model.fields).toEqual(fields);
    expect(await auto.model.predictProba(records)).toEqual(await expected.predictProba(records));
    expect(svm.error).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringMatching(/has records/),
    });
  });

  test('a manifest that gives them to a task of numbers is refused before any job runs', async () => {
    const job = { id: 1, data, out: path('never'), read: { fields } };
    const { code, stderr } = await run('batch', file('refused.jsonl', JSON.stringify(job)));
    expect(code).toBe(1);
    expect(stderr).toMatch(/no job was run.*job\.read\.fields/);
  });
});

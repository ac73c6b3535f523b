// A later release may name what this one cannot replay. Such a model must never predict.
import { expect, test } from 'vitest';
import { recipeNamed, recipeNames, stageKinds } from '../../lib/features/registry.js';
import { deserializeModel, fitClassifier, fitLinearSvm, serializeModel } from '../../lib/index.js';
import { expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { rewritten } from '../support/model-bytes.js';

const { X, y, test: held } = blobs({ rows: 24, cols: 9, separation: 1.5 });
const model = await fitClassifier(X, y);
const bytes = serializeModel(model);

test.each([
  ['preprocess', 'cube', /preprocessing "cube"/],
  ['kernel', 'polynomial', /kernel "polynomial"/],
  ['loss', 'logistic', /loss "logistic"/],
  ['representation', 'wavelets', /representation "wavelets"/],
])('a classifier that chose an unknown %s is refused', async (key, name, message) => {
  const changed = rewritten(bytes, (fields) => (fields.choice[key] = name));
  await expectFailure(() => deserializeModel(changed), 'BAD_MODEL', message);
  await expectFailure(() => deserializeModel(changed), 'BAD_MODEL', /Upgrade/);
});

test.each(['cube', 'constructor'])('a classifier with the stage %s is refused', async (name) => {
  const changed = rewritten(bytes, (fields) => (fields.stages = ['fill', name]), { version: '2' });
  await expectFailure(() => deserializeModel(changed), 'BAD_MODEL', new RegExp(`stage "${name}"`));
});

test('an SVM with an unknown loss is refused', async () => {
  const svm = serializeModel(await fitLinearSvm(X, y));
  const changed = rewritten(svm, (fields) => (fields.report.loss = 'huber'));
  await expectFailure(() => deserializeModel(changed), 'BAD_MODEL', /loss "huber"/);
});

test('a version that only another kind has reached is refused', async () => {
  const svm = rewritten(serializeModel(await fitLinearSvm(X, y)), () => {}, { version: '2' });
  await expectFailure(() => deserializeModel(svm), 'BAD_MODEL', /version 2/);
  const later = rewritten(bytes, () => {}, { version: '3' });
  await expectFailure(() => deserializeModel(later), 'BAD_MODEL', /version 3/);
});

test('an unknown name among the candidates that lost does no harm', async () => {
  const changed = rewritten(bytes, (fields) => (fields.report.candidates[0].preprocess = 'cube'));
  expect(await deserializeModel(changed).predictProba(held.X)).toEqual(
    await model.predictProba(held.X),
  );
});

test('stages that share a name are replayed alike', () => {
  for (const { name, slot, replay } of recipeNames.flatMap((each) => recipeNamed(each).stages))
    expect([name, stageKinds[name].slot, stageKinds[name].replay]).toEqual([name, slot, replay]);
  expect([stageKinds.words.reads.form, stageKinds.keys.reads.form]).toEqual(['texts', 'objects']);
  expect(stageKinds.rbf.learn).toBeUndefined();
});

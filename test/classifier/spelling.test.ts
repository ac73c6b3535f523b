// Normalising a text must neither split nor join its words.
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { finish } from '../../lib/core/steps.js';
import { deserializeModel, fitClassifier, serializeModel } from '../../lib/index.js';
import { unpack } from '../../lib/store/container.js';
import { expectFailure } from '../support/engines.js';

const learn = (text) => fitClassifier([text, 'other'], [0, 1], { search: 'basic' });
const versionOf = (model) => finish(unpack(serializeModel(model), () => 2)).metadata.version;
const fixture = (name) => readFileSync(new URL(`fixtures/${name}.model`, import.meta.url));

test.each([
  ['ฉันทำงานและดื่มน้ำ', ['ฉัน', 'ทำงาน', 'และ', 'ดื่ม', 'น้ำ']],
  ['ท\u0e4d\u0e32งาน น\u0e4d\u0e49\u0e32', ['ทำงาน', 'น้ำ']],
  ['ນ້ຳດື່ມສຳຄັນ ຂ້ອຍມີໝາ', ['ນ້ຳ', 'ດື່ມ', 'ສຳຄັນ', 'ຂ້ອຍ', 'ມີ', 'ໝາ']],
  ['İSTANBUL İstanbul istanbul I\u0307zmir', ['istanbul', 'izmir']],
  ['Acme™ Acme® Acme℠ acme', ['acme']],
  ['№5 1½ 20℃', ['no', '5', '1', '2', '20', 'c']],
  ['m² Ⓐⓑ ﬁne', ['m2', 'ab', 'fine']],
])('%s has its words', async (text, words) => {
  const model = deserializeModel(serializeModel(await learn(text)));
  expect(model.featureNames).toEqual([...words, 'other']);
});

test('a file has version 2 only if the first spelling would miss its words', async () => {
  const [plain, turkish] = [await learn('café acme'), await learn('İzmir')];
  const reloaded = [plain, turkish].map((model) => deserializeModel(serializeModel(model)));
  expect([plain, turkish, ...reloaded].map(versionOf)).toEqual(['1', '2', '1', '2']);
  expect(await reloaded[0].predictProba(['Acme™'])).toEqual(await plain.predictProba(['acme']));
});

// Each was trained on the texts 'other other', 'other', 'İzmir' and 'Acme™ ทำงาน', labelled 0, 0, 1 and 1.
test.each([
  ['spelling-version-1', ['i\u0307zmir', 'acmetm'], [1, 1, 0, 0]],
  ['spelling-version-2', ['izmir', 'acme'], [1, 1, 1, 1]],
])('%s keeps the words that it was trained with', async (name, words, labels) => {
  const model = deserializeModel(serializeModel(deserializeModel(fixture(name))));
  expect(model.featureNames).toEqual(expect.arrayContaining(words));
  expect(await model.predict(['İzmir', 'Acme™', 'izmir', 'acme'])).toEqual(labels);
});

test('without Intl.Segmenter, only texts that need it are refused', async () => {
  const model = await learn('我喜欢苹果');
  const own = Object.getOwnPropertyDescriptor(Intl, 'Segmenter');
  delete Intl.Segmenter;
  onTestFinished(() => Object.defineProperty(Intl, 'Segmenter', own));
  await expectFailure(learn('我喜欢苹果'), 'NATIVE_UNAVAILABLE', /Intl\.Segmenter/);
  await expectFailure(() => model.predictSync(['苹果']), 'NATIVE_UNAVAILABLE', /Intl\.Segmenter/);
  expect((await learn('Привет')).featureNames).toEqual(['привет', 'other']);
});

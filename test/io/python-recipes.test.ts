// The Python of docs/model-format.md, taken from the page and run against the package.
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fitClassifier, fitMultiLabel, fitRfda, serializeModel } from '../../lib/index.js';
import { runProgram } from '../support/child.js';
import { blocksOf } from '../support/docs.js';
import { blobs } from '../support/generate.js';
import { rewritten } from '../support/model-bytes.js';
import { python } from '../support/python.js';
import { scratch } from '../support/scratch.js';
import { tickets } from '../support/tickets.js';

const [reader, rfdaRecipe, textRecipe, matrixRecipe] = blocksOf('docs/model-format.md')
  .filter(({ language }) => language === 'python')
  .map(({ code }) => code);
const { file } = scratch();

/** Runs the reader on a model's bytes, and then some code that has `given` and sets `result`. */
async function inPython(bytes, code: string, given: unknown = []) {
  file('my.model', bytes);
  file('given.json', JSON.stringify(given));
  const load = 'given = json.loads(pathlib.Path("given.json").read_bytes())';
  const program = file('recipe.py', [reader, load, code, 'print(json.dumps(result))'].join('\n'));
  const { status, stdout, stderr } = await runProgram([python, program], { cwd: dirname(program) });
  if (status !== 0) throw new Error(stderr.trim().split('\n').at(-1));
  return JSON.parse(stdout);
}

const answerEach = `${textRecipe}
def answer(text):
    try:
        p = probabilities(text)
    except ValueError as error:
        return str(error)
    return {"label": classes[p.argmax()], "p": p.tolist()}
result = [answer(text) for text in given]`;

const phrases = {
  billing: [
    "I can't pay invoice #4417, it's $19.99!",
    'Où est mon reçu ? Déjà payé, ½ en €',
    '我的发票在哪里？退款 💸',
    'Refund №7 for Acme™ Pro, 20 m² 💳💳',
  ],
  login: [
    'My pass_word doesn’t work... 2FA again',
    'Contraseña olvidada, İstanbul Straße',
    '无法登录，密码错误 🔒 𠮷野',
    'ΚΩΔΙΚΟΣ пароль पासवर्ड भूल ⓟin',
  ],
  shipping: [
    "Where's the parcel? 3 days late :(",
    'Colis égaré à Besançon, ﬁnal notice',
    '快递太慢了 📦 👨‍👩‍👧 🇫🇷',
    'パッケージが届かない 배송 at 5℃',
  ],
};
// The classes differ in size, and a text in seven has a phrase of another class.
const all = Object.values(phrases).flat();
const training = Object.entries(phrases).flatMap(([label, own], k) =>
  Array.from({ length: 12 + 6 * k }, (_, i) => ({
    text: `${own[i % 4]} ${i % 7 === 3 ? all[(5 * i) % 12] : 'please'} ${i % 5}`,
    label,
  })),
);
const X = training.map(({ text }) => text);
const y = training.map(({ label }) => label);

const texts = [
  ...all,
  ...all.map((text) => text.toUpperCase().normalize('NFD')),
  ...all.map((text, i) => `${text.slice(3, 14)}${all[(i + 5) % 12].slice(0, 9)}`),
  '',
  ' \t\n\0',
  'zzqx wvvk',
  'invoicing parcels passwords',
  'refund refund refund parcel parcel',
  "'parcel' rock'n'roll can''t it's' _pay_",
  'in\u00advoice par\u200dcel \ufeffＲｅｆｕｎｄ',
  'pay½ pay№7 pay™pay m² 3①',
  `the ${'parcel'.repeat(7)} parcel ${'x'.repeat(37)}pay ${'𐐨'.repeat(21)} late`,
  '密码abc发票123 😀 \u0301parcel',
  'parcel\ud83d refund',
  `${all.join(' ')}\n`.repeat(50),
];

describe.skipIf(!python)('the recipes for Python', () => {
  test.each([
    ['three classes', y, {}],
    ['two classes', y.map((label) => (label === 'login' ? 7 : -1)), {}],
    ['true and false', y.map((label) => label === 'login'), {}],
    ['other priors', y, { priors: [0.7, 0.1, 0.2] }],
  ])('answer texts as the package does, with %s', async (_, labels, options) => {
    const model = await fitClassifier(X, labels, options);
    const answers = await inPython(serializeModel(model), answerEach, texts);
    expect(answers.map(({ label }) => label)).toEqual(await model.predict(texts));
    const { cols, data } = await model.predictProba(texts);
    // Ratios also show a fault where the model is all but sure.
    for (const [i, { p }] of answers.entries())
      for (let k = 0; k < cols; k++) expect(p[k] / data[i * cols + k], texts[i]).toBeCloseTo(1, 5);
  });

  test('refuse texts that they might split otherwise', async () => {
    const unsplit = ['my พัสดุ', 'ພັດສະດຸ', 'ပါဆယ်', 'កញ្ចប់', 'a \u{50000}', 'pay,'.repeat(5000)];
    const bytes = serializeModel(await fitClassifier(X, y));
    expect(await inPython(bytes, answerEach, unsplit)).toEqual(
      unsplit.map(() => 'This text cannot be split as the package splits it'),
    );
  });

  test('refuse other models, later versions and damaged files', async () => {
    const { records, y: teams } = tickets(40);
    const others = [
      await fitClassifier(X, y, { search: 'basic' }),
      await fitClassifier(X, y, { representation: 'words', loss: 'hinge' }),
      await fitClassifier(X, y, { representation: 'pieces', loss: 'squared' }),
      await fitClassifier(records, teams),
      await fitMultiLabel(
        X,
        y.map((label) => [label]),
      ),
    ].map(serializeModel);
    const bytes = serializeModel(await fitClassifier(X, y));
    others.push(
      rewritten(bytes, () => {}, { version: '3' }),
      rewritten(bytes, ({ stage0 }) => (stage0.spelling = 'nfkc')),
    );
    for (const other of others)
      await expect(inPython(other, answerEach)).rejects.toThrow('ValueError: This is not a');
    await expect(inPython(bytes.with(-1, bytes.at(-1) ^ 1), answerEach)).rejects.toThrow('damaged');
  });

  test.each(['pareto', 'root', 'tfidf'])(
    'give the probabilities of a classifier with %s',
    async (preprocess) => {
      const { X, y, test: held } = blobs({ rows: 60, cols: 20, separation: 1 });
      const [train, unseen] = [X, held.X].map((rows) => rows.map((row) => row.map(Math.abs)));
      const model = await fitClassifier(train, y, {
        preprocess,
        kernel: 'linear',
        priors: [0.7, 0.1, 0.2],
      });
      const code = `X = np.array(given)\n${matrixRecipe}\nresult = p.ravel().tolist()`;
      const { data } = await model.predictProba(unseen);
      expect(await inPython(serializeModel(model), code, unseen)).toEqual(
        Array.from(data, (p) => expect.closeTo(p, 9)),
      );
    },
  );

  test('predict as an RFDA model does', async () => {
    const { X, y, test: held } = blobs({ rows: 60, cols: 20, separation: 1 });
    const model = await fitRfda(X, y, { priors: [0.7, 0.1, 0.2] });
    const code = `X = np.array(given)\n${rfdaRecipe}\nresult = predicted`;
    expect(await inPython(serializeModel(model), code, held.X)).toEqual(
      await model.predict(held.X),
    );
  });
});

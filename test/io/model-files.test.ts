import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createSketch, FisherSketchError, fitRfda } from '../../lib/index.js';
import { writeAtomically } from '../../lib/files/atomic-write.js';
import { deserializeModel, loadModel, saveModel, serializeModel } from '../../lib/index.js';
import { sketchKinds } from '../../lib/sketch/spec.js';
import { backends, expectFailure } from '../support/engines.js';
import { blobs } from '../support/generate.js';
import { mutations, scratch } from '../support/scratch.js';

const { X, y, test: held } = blobs({ cols: 6 });
const featureNames = ['a', 'é', '"', '<b>', '\ud800', ''];
const model = await fitRfda(X, y, { featureNames, classifier: 'knn' });
const bytes = Buffer.from(serializeModel(model));
const { path, file } = scratch();

/** Changes the header, and signs the file as docs/model-format.md says. */
function forged(change: (header, fields) => void) {
  const length = Number(bytes.readBigUInt64LE());
  const header = JSON.parse(bytes.toString('utf8', 8, 8 + length));
  const fields = JSON.parse(header.__metadata__.model);
  change(header, fields);
  Object.assign(header.__metadata__, { model: JSON.stringify(fields), checksum: '0'.repeat(64) });
  const json = Buffer.from(JSON.stringify(header));
  const out = Buffer.concat([Buffer.alloc(8), json, bytes.subarray(8 + length)]);
  out.writeBigUInt64LE(BigInt(json.length));
  out.write(createHash('sha256').update(out).digest('hex'), 37);
  return out;
}

describe('a stored model', () => {
  test.each(['gaussian', 'knn'])('predicts the same bits: %s', async (classifier) => {
    const saved = await fitRfda(X, y.map(String), { classifier, featureNames, solver: 'pcg' });
    await saveModel(saved, path('same'));
    for (const loaded of [await loadModel(path('same')), deserializeModel(serializeModel(saved))]) {
      expect({ ...loaded }).toEqual({ ...saved });
      expect(await loaded.predictProba(held.X)).toEqual(await saved.predictProba(held.X));
      expect(await loaded.transform(held.X)).toEqual(await saved.transform(held.X));
    }
  });

  test('has the documented layout', () => {
    const length = Number(bytes.readBigUInt64LE());
    const { projection } = JSON.parse(bytes.toString('utf8', 8, 8 + length));
    expect(projection).toMatchObject({ dtype: 'F64', shape: [6, 3] });
    const start = 8 + length + projection.data_offsets[0];
    expect(bytes.readDoubleLE(start + 8 * 4)).toBe(model.projection.data[4]);
    expect(deserializeModel(forged(() => {})).lambda).toBe(model.lambda);
  });

  test('may have a tensor of a later type, and may come from another realm', () => {
    const later = forged((h) => (h.extra = { dtype: 'U8', shape: [0], data_offsets: [0, 0] }));
    const foreign = runInNewContext('Uint8Array.from(later)', { later });
    for (const form of [foreign, foreign.buffer])
      expect(deserializeModel(form).projection).toEqual(model.projection);
  });

  // A detector's file names its sketch, and does not hold the entries.
  test.each(backends)('of version 1 finds every sketch unchanged: %s', async (backend) => {
    const recorded = fs.readFileSync(new URL('fixtures/v1-sketches.json', import.meta.url), 'utf8');
    const row = Array.from({ length: 5000 }, (_, j) => 1 + ((j * j) % 101));
    for (const kind of sketchKinds) {
      const probabilities = kind === 'sampling' ? row : undefined;
      const sketch = createSketch({ kind, dimension: 5000, size: 12, seed: 7, probabilities });
      const { data } = await sketch.apply([row], { backend });
      expect([...data], kind).toEqual(
        JSON.parse(recorded)[kind].map((value) => expect.closeTo(value, 4)),
      );
    }
  });

  const probe = [
    [4, 0, NaN],
    [1, 2, 1],
  ];
  // The first row's values are also those of the Python lines in docs/model-format.md.
  test.each([
    [
      'classifier',
      probe,
      ['a', 'b'],
      [0.93702688, 0.00177584, 0.06119728, 0.04742383, 0.91322267, 0.0393535],
    ],
    [
      'classifier-rbf',
      probe,
      ['a', 'b'],
      [0.9791428, 0.00775054, 0.01310666, 0.05750683, 0.8926863, 0.04980687],
    ],
    [
      'classifier-texts',
      ['red', 'blue word1'],
      [true, false],
      [0.00634127, 0.99365873, 0.99144727, 0.00855273],
    ],
  ])('of version 1 keeps its probabilities: %s', async (name, rows, labels, probabilities) => {
    const old = await loadModel(
      fileURLToPath(new URL(`fixtures/v1-${name}.model`, import.meta.url)),
    );
    expect(await old.predict(rows)).toEqual(labels);
    expect([...(await old.predictProba(rows)).data]).toEqual(
      probabilities.map((p) => expect.closeTo(p, 7)),
    );
  });

  test.each(['rfda', 'rfda-knn'])('of version 1 always loads: %s', async (name) => {
    const old = await loadModel(
      fileURLToPath(new URL(`fixtures/v1-${name}.model`, import.meta.url)),
    );
    expect(old.featureNames).toEqual(['x', 'y', 'z']);
    // Each class was drawn around 4 along its own axis.
    const rows = [0, 1, 2].map((k) => [0, 1, 2].map((j) => 4 * Number(j === k)));
    expect(await old.predict(rows)).toEqual(['a', 'b', 'c']);
  });
});

describe('a bad model', () => {
  test.each([
    ['newer', (h) => (h.__metadata__.version = '3'), /version 3.*Upgrade/],
    ['unknown kind', (h) => (h.__metadata__.kind = 'tree'), /"tree".*Upgrade/],
    ['missing tensor', (h) => delete h.mean, /mean is missing/],
    ['turned tensor', (h) => h.projection.shape.reverse(), /projection has the wrong shape/],
    ['huge tensor', (h) => (h.mean.shape = [2 ** 40]), /does not fit/],
    ['unsorted classes', (_, f) => f.classes.reverse(), /sorted/],
    ['few names', (_, f) => f.featureNames.pop(), /featureNames/],
    ['no neighbours', (_, f) => (f.neighbors = 0), /neighbors must be/],
  ])('is refused: %s', (_, change, message) =>
    expectFailure(() => deserializeModel(forged(change)), 'BAD_MODEL', message),
  );

  test('is named with the reason', async () => {
    await expectFailure(loadModel(path('none')), 'BAD_MODEL', /none: no such file/);
    await expectFailure(loadModel(file('t.csv', 'a,b\n1,2\n3,4\n')), 'BAD_MODEL', /t.csv is not a/);
    await expectFailure(loadModel(file('cut', bytes.subarray(0, -1))), 'BAD_MODEL', /cut off/);
    await expectFailure(saveModel({}, path('x')), 'INVALID_ARGUMENT', /trained model/);
  });

  test('is noticed after any change of its bytes', () =>
    fc.assert(
      fc.asyncProperty(mutations(bytes), async (changed) => {
        fc.pre(!changed.equals(bytes));
        await expectFailure(() => deserializeModel(changed), 'BAD_MODEL', /./);
      }),
      { seed: 1, numRuns: 1000 },
    ));

  test('with a right checksum gives a result or a coded error', () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.nat(), fc.jsonValue(), async (first, second, value) => {
        const changed = forged((header, fields) => {
          const parts = [fields, fields.report, ...Object.values(header).slice(1)];
          const part = parts[first % parts.length];
          part[Object.keys(part)[second % Object.keys(part).length]] = value;
        });
        try {
          expect(await deserializeModel(changed).predict(held.X)).toHaveLength(12);
        } catch (error) {
          expect(error).toBeInstanceOf(FisherSketchError);
        }
      }),
      { seed: 2, numRuns: 500 },
    ));
});

describe('a write', () => {
  test('that is killed half-way leaves the old model whole', async () => {
    const target = file('killed/model', bytes);
    const module = new URL('../../dist/files/atomic-write.js', import.meta.url).href;
    const script = `import { writeAtomically } from '${module}';
      await writeAtomically(process.argv[1], (async function* () {
        yield 'half'; console.log('now'); await new Promise((done) => setTimeout(done, 60_000));
      })());`;
    const child = spawn(process.execPath, ['--input-type=module', '-e', script, target]);
    await once(child.stdout, 'data');
    child.kill('SIGKILL');
    await once(child, 'exit');
    expect(fs.readdirSync(dirname(target))).toHaveLength(2);
    expect(fs.readFileSync(target)).toEqual(bytes);
  });

  test('that fails leaves nothing behind', async () => {
    const target = file('failed/model', 'old');
    function* chunks() {
      yield 'half';
      throw Object.assign(new Error('full'), { errno: -28, syscall: 'write' });
    }
    await expectFailure(writeAtomically(target, chunks()), 'BAD_FILE', /model: no space left/);
    expect(fs.readdirSync(dirname(target))).toEqual(['model']);
    expect(fs.readFileSync(target, 'utf8')).toBe('old');
  });

  test('follows a link and keeps the permissions', async () => {
    const target = file('private', 'old');
    fs.chmodSync(target, 0o600);
    fs.symlinkSync(target, path('link'));
    await saveModel(model, path('link'));
    expect(fs.readFileSync(target)).toEqual(bytes);
    expect(fs.statSync(target).mode & 0o777).toBe(0o600);
  });
});

// The library in a page's bundle, in Chromium.
/* global sketch, exercise, predict */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { linearData } from '../regression/oracle.js';
import { projectRoot } from '../support/child.js';
import { chromiumPath } from '../support/chromium.js';
import { blobs } from '../support/generate.js';
import { scratch } from '../support/scratch.js';
import { fixedSplit, hasSharedData, sharedData } from '../support/shared-data.js';
import { browse } from './chromium.js';
import { requireInApp, rightAnswers, tool, vite, webpack } from './support.js';

const { folder, file, path } = scratch();
const inNode = requireInApp('fisher-sketch');

// Each bundles a file of the app into a folder, as main.js.
const bundlers = {
  esbuild: (entry, out) =>
    tool(
      'esbuild',
      `main=${entry}`,
      '--bundle',
      '--format=esm',
      '--splitting',
      '--minify',
      `--outdir=${out}`,
    ),
  webpack: (entry, out) => webpack({ entry: `./${entry}`, output: { path: out } }),
  Vite: (entry, out) =>
    vite({
      base: './',
      build: {
        outDir: out,
        // This entry keeps every export, as no app does. The others are held to Vite's own limit.
        ...(entry === 'browser.js' && { chunkSizeWarningLimit: 600 }),
        rollupOptions: { input: entry, output: { entryFileNames: 'main.js' } },
      },
    }),
};

describe.skipIf(!chromiumPath)('in Chromium', () => {
  const open = browse(folder);

  function openBundle(name: string, head = '') {
    const script = '<script type="module" src="main.js"></script>';
    file(`${name}/index.html`, `<!doctype html>${head}<link rel="icon" href="data:,">${script}`);
    return open(`${name}/index.html`);
  }

  beforeAll(async () => {
    for (const [name, bundle] of Object.entries(bundlers)) await bundle('browser.js', path(name));
  });

  test.each(Object.keys(bundlers))(
    "%s's bundle trains in WebAssembly, in silence",
    async (name) => {
      const { page, said } = await openBundle(name);
      expect(await page.evaluate(() => exercise(sketch))).toEqual({
        ...rightAnswers,
        backend: 'wasm',
        native: expect.stringMatching(/^NATIVE_UNAVAILABLE: .*needs Node.js/),
        lpsvm: expect.stringMatching(/needs Node.js/),
      });
      expect(said).toEqual([]);
    },
  );

  test('a policy that forbids WebAssembly gets JavaScript, and the remedy once', async () => {
    const policy = `<meta http-equiv="Content-Security-Policy" content="script-src 'self'">`;
    const { page, said } = await openBundle('esbuild', policy);
    const found = await page.evaluate(() => exercise(sketch));
    expect(found).toMatchObject({ ...rightAnswers, backend: 'js' });
    expect(said.filter((line) => line.includes("must allow 'wasm-unsafe-eval'"))).toHaveLength(1);
  });

  test('an app that trains and evaluates is too small for Vite to warn of', async () => {
    await bundlers.Vite('train.js', path('training'));
    expect(readFileSync(path('training/main.js')).length).toBeLessThan(500_000);
  });

  test('an app that only predicts is small, and opens a model from Node.js', async () => {
    await bundlers.Vite('predict-only.js', path('small'));
    const { X, y, test: held } = blobs({ separation: 3 });
    const model = await inNode.fitClassifier(X, y);
    const { page, said } = await openBundle('small');
    const input = [[...inNode.serializeModel(model)], held.X];
    expect(await page.evaluate((given) => predict(...given), input)).toEqual(
      await model.predict(held.X),
    );
    expect(said).toEqual([]);
    const fetched = await page.evaluate(() =>
      performance.getEntriesByType('resource').map(({ name }) => new URL(name).pathname),
    );
    const code = Buffer.concat(fetched.map((name) => readFileSync(path(name))));
    console.log(`It fetches ${code.length} bytes, or ${gzipSync(code).length} with gzip`);
    expect(fetched).toContain('/small/main.js');
    expect(gzipSync(code).length).toBeLessThan(70_000);
  });

  /** Trains on texts in the page, and asks the model there after saving and loading it. */
  async function classifyTexts(train, texts: string[], options = {}) {
    const { page, said } = await openBundle('Vite');
    const found = await page.evaluate(
      async ([{ X, y }, texts, options]) => {
        const bytes = sketch.serializeModel(await sketch.fitClassifier(X, y, options));
        const model = sketch.deserializeModel(bytes);
        return { bytes, predicted: await model.predict(texts), ranks: await model.rank(texts, 2) };
      },
      [train, texts, options],
    );
    expect(said).toEqual([]);
    expect(await inNode.deserializeModel(found.bytes).predict(texts)).toEqual(found.predicted);
    return found;
  }

  test('fitRegressor learns in the page, and its model gives the same intervals in Node.js', async () => {
    const { X, y, test: held } = linearData({ rows: 60, cols: 8 });
    const { page, said } = await openBundle('Vite');
    const found = await page.evaluate(
      async ([X, y, rows]) => {
        const model = await sketch.fitRegressor(X, y);
        return {
          bytes: sketch.serializeModel(model),
          upper: [...(await model.predictInterval(rows)).upper],
        };
      },
      [X, y, held.X],
    );
    const model = inNode.deserializeModel(found.bytes);
    expect(await model.score(held.X, held.y)).toBeGreaterThan(0.99);
    expect([...(await model.predictInterval(held.X)).upper]).toEqual(
      found.upper.map((bound) => expect.closeTo(bound, 9)),
    );
    expect(said).toEqual([]);
  });

  test('an accumulator from Node.js takes changes in the page', async () => {
    const { X, y, test: more } = blobs({ rows: 60, cols: 8 });
    const rows = inNode.createAccumulator();
    await rows.add([...X, X[0]], [...y, 9]);
    const { page, said } = await openBundle('Vite');
    const bytes = await page.evaluate(
      async ([given, first, more]) => {
        const rows = sketch.deserializeModel(Uint8Array.from(given));
        const other = sketch.createAccumulator();
        await Promise.all([
          other.add(more.X, more.y),
          rows.remove([first], [9]),
          rows.merge(other),
        ]);
        return sketch.serializeModel(await rows.fit());
      },
      [[...inNode.serializeModel(rows)], X[0], more],
    );
    const expected = await inNode.fitRfda([...X, ...more.X], [...y, ...more.y]);
    expect(
      inNode.relativeError(inNode.deserializeModel(bytes).projection, expected.projection),
    ).toBeLessThan(1e-6);
    expect(said).toEqual([]);
  });

  test('fitClassifier learns from raw strings', async () => {
    const { texts, y } = await inNode.readDataset(`${projectRoot}test/io/cases/texts.tsv`);
    const { predicted } = await classifyTexts({ X: texts, y }, [...texts, 'A PRIZE!']);
    expect(predicted).toEqual(['good', 'bad', 'good', 'bad', 'good', 'bad', 'bad']);
  });

  test.skipIf(!hasSharedData)(
    "on sms it matches NumPy's 36 errors and log-loss of 0.056",
    async () => {
      const { texts, y } = await inNode.readDataset(join(sharedData, 'text/sms.tsv.gz'));
      const { train, test: held } = fixedSplit({ X: texts, y });
      const { predicted, ranks } = await classifyTexts(train, held.X, { kernel: 'linear' });
      const errors = held.y.filter((label, i) => label !== predicted[i]).length;
      const losses = ranks.map(
        (row, i) => -Math.log(row.find(({ label }) => label === held.y[i]).probability),
      );
      const logLoss = losses.reduce((sum, loss) => sum + loss) / losses.length;
      console.log(`sms: ${errors} errors, log-loss ${logLoss.toFixed(3)}`);
      expect(predicted).toHaveLength(2230);
      // Close candidates may swap.
      expect(errors).toBeLessThanOrEqual(36 * 1.1);
      expect(logLoss).toBeLessThanOrEqual(0.056 + 0.05);
    },
  );
});

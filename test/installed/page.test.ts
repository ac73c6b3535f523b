// examples/browser, built by Vite against the tarball.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { projectRoot } from '../support/child.js';
import { chromiumPath } from '../support/chromium.js';
import { blobs } from '../support/generate.js';
import { scratch } from '../support/scratch.js';
import { quotedCsv, tickets } from '../support/tickets.js';
import { browse } from './chromium.js';
import { app, requireInApp, vite } from './support.js';

const { folder } = scratch();
const { X, y, test: held } = blobs({ rows: 60, cols: 300, separation: 3 });
const names = ['<img src=x>', 'b&amp;', 'c'];
const table = [
  ['row', 'sample', ...X[0].map((_, j) => `gene${j}`), 'parity', 'kind'],
  ...X.map((row, i) => [i + 1, `s${i}`, ...row, ['even', 'odd'][i % 2], names[y[i]]]),
];
table[5][9] = 'NA';

/** Drops a file on the page, and returns what the page says in the end. */
async function drop(page, rows: unknown[][]) {
  const dataTransfer = await page.evaluateHandle(
    (text) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], 'table.csv'));
      return transfer;
    },
    quotedCsv(rows).replaceAll('\n', '\r\n'),
  );
  await page.dispatchEvent('#drop', 'drop', { dataTransfer });
  return outcome(page);
}

async function outcome(page) {
  await page.locator('progress').waitFor({ state: 'hidden' });
  return page.getByRole('status').textContent();
}

async function savedModel(page) {
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('a')]);
  return requireInApp('fisher-sketch').deserializeModel(readFileSync(await download.path()));
}

describe.skipIf(!chromiumPath)('the example page', () => {
  const open = browse(folder);

  beforeAll(async () => {
    const root = join(app, 'page');
    cpSync(`${projectRoot}examples/browser`, root, { recursive: true });
    await vite({ root, build: { outDir: folder } });
  });

  test('trains in a worker on a dropped file, draws the held-out rows, and saves the model', async () => {
    const { page, said } = await open('index.html');
    expect(await drop(page, table)).toMatch(
      /^18 of 18 held-out .* 42 rows and 300 features .* wasm/,
    );
    expect(page.workers()).toHaveLength(1);
    expect(await page.locator('[aria-label=dot] circle').count()).toBe(18);
    expect(await page.locator('[aria-label=bar] rect').count()).toBe(10);
    const text = await page.locator('#result').textContent();
    for (const part of [...names, 'Not used as features: row, sample, parity.'])
      expect(text).toContain(part);

    const model = await savedModel(page);
    expect(await model.predict(held.X)).toEqual(held.y.map((k) => names[k]));

    // Two classes, which nothing in the features tells apart.
    await page.selectOption('select', 'parity');
    expect(parseInt(await outcome(page))).toBeLessThan(16);
    expect(await page.locator('[aria-label=dot] circle').count()).toBe(18);
    expect(said).toEqual([]);
  });

  test('trains on a column of texts with pieces and the hinge', async () => {
    const { page, said } = await open('index.html');
    const { ids, records, tags } = tickets(60);
    const rows = records.map(({ subject }, i) => [ids[i], `${subject}, "urgent" 🙏`, tags[i][0]]);
    expect(await drop(page, [['id', 'subject', 'team'], ...rows])).toMatch(
      /^18 of 18 held-out .* 42 rows and the texts of subject .* wasm/,
    );
    expect(await page.locator('[aria-label=dot] circle').count()).toBe(18);
    const text = await page.locator('#result').textContent();
    for (const part of ['representation pieces', 'loss hinge', 'features: id.', 'password'])
      expect(text).toContain(part);

    const model = await savedModel(page);
    expect(model.choice).toMatchObject({ representation: 'pieces', loss: 'hinge' });
    // Only their pieces tell what the misspelt words are.
    expect(await model.predict(['two invoicess', 'lost pasword'])).toEqual(['billing', 'login']);
    expect(said).toEqual([]);
  });

  test('trains on texts and numbers together', async () => {
    const { page, said } = await open('index.html');
    const { records, tags } = tickets(60);
    const rows = records.map(({ subject, seats }, i) => [subject, seats, tags[i][0]]);
    expect(await drop(page, [['subject', 'seats', 'team'], ...rows])).toMatch(
      /^18 of 18 held-out .* and 2 columns /,
    );
    const model = await savedModel(page);
    expect(model.fields).toEqual({ subject: 'text', seats: 'number' });
    expect(await model.predict([{ subject: 'a refund', seats: 3 }])).toEqual(['billing']);
    expect(said).toEqual([]);
  });

  test('says what is wrong with a file, and takes the next', async () => {
    const { page, said } = await open('index.html');
    expect(await drop(page, [])).toMatch(/No column holds labels/);
    expect(await drop(page, table.with(3, [1, 2]))).toMatch(/Sample 3 has 2 cells/);
    expect(await drop(page, table.with(3, table[3].with(4, Infinity)))).toMatch(/Infinity/);
    expect(await drop(page, table)).toMatch(/^18 of 18/);
    expect(said).toEqual([]);
  });
});

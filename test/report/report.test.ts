import { readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { caseFile } from '../io/reading.js';
import { chromiumPath as executablePath } from '../support/chromium.js';
import { csv, run } from '../support/command.js';
import { ripples } from '../support/curves.js';
import { blobs } from '../support/generate.js';
import { npy } from '../support/npy.js';
import { scratch } from '../support/scratch.js';

const { file, path } = scratch();

describe.skipIf(!executablePath)('the report in Chromium', () => {
  let browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath })));
  afterAll(() => browser.close());

  async function open(...args: string[]) {
    const { code, stderr } = await run(...args, '--report', path('report.html'));
    expect(code, stderr).toBe(0);
    const url = pathToFileURL(path('report.html')).href;
    const page = await browser.newPage({ offline: true });
    const faults = [];
    page.on('console', (message) => faults.push(message.text()));
    page.on('pageerror', (error) => faults.push(error));
    page.on('request', (request) => request.url() === url || faults.push(request.url()));
    await page.goto(url);
    expect(faults).toEqual([]);
    expect(await page.locator('script').count()).toBe(0);
    const section = (title: string) =>
      page.locator('section', { has: page.getByRole('heading', { name: title }) });
    return Object.assign(section, { page });
  }

  test('names the representation of curves, and draws them with their importance', async () => {
    const { X, y } = ripples();
    const header = [...X[0].map((_, j) => 900 + 2 * j), 'label'];
    const data = file(
      'curves.csv',
      csv([header, ...X.map((row, i) => [...row, ['calm', '<b>'][y[i]]])]),
    );
    const section = await open('evaluate', data, '--task', 'auto');
    expect(await section.page.locator('body').innerText()).toContain(
      'how often small patterns occur',
    );
    const curves = section('Mean curves');
    expect(await curves.locator('[aria-label="line"] path').count()).toBe(2);
    expect(await curves.locator('[aria-label="area"] path').count()).toBe(1);
    expect(await curves.innerText()).toMatch(/<b>[^]*calm[^]*1,000/);
    expect(await section('The search').locator('tbody tr').first().innerText()).toMatch(/^shapes/);
  });

  test('draws no curves for columns that only share their rows’ level', async () => {
    const { X, y } = blobs({ cols: 30 });
    const rows = X.map((row, i) => [...row.map((value) => value + 3 * (i % 5)), `c${y[i]}`]);
    const data = file('genes.csv', csv([[...X[0].map((_, j) => `g${j}`), 'label'], ...rows]));
    const section = await open('evaluate', data, '--task', 'auto', '--search', 'basic');
    expect(await section('Mean curves').count()).toBe(0);
    expect(await section('Strongest features').count()).toBe(1);
  });

  test('has its plots, says what is held out, and keeps names as text', async () => {
    const names = ['<script>a()</script>', '</title><img src=x>', 'a&amp;b'];
    const { X, y } = blobs({ cols: 3, separation: 3 });
    const data = file(
      'd.csv',
      csv([[...names, 'label'], ...X.map((row, i) => [...row, names[y[i]]])]),
    );
    const section = await open('train', data, '--out', path('model'), '--solver', 'pcg');
    expect(await section('Discriminant plot').locator('circle').count()).toBe(30);
    for (const title of ['Discriminant plot', 'Confusion matrix', 'Precision', 'Accuracy by λ'])
      expect(await section(title).innerText()).toContain('from held-out rows');
    for (const title of ['Accuracy by λ', 'Reliability'])
      expect(await section(title).locator('svg circle').first().isVisible()).toBe(true);
    // The solver needed one step, which is no curve.
    expect(await section('Convergence').count()).toBe(0);
    const counts = await section('Confusion').locator('[aria-label=text] text').allTextContents();
    expect(counts.reduce((sum, count) => sum + Number(count), 0)).toBe(30);
    for (const title of ['Discriminant plot', 'Confusion', 'Precision', 'Strongest'])
      for (const name of names) expect(await section(title).textContent()).toContain(name);
    const again = await open('evaluate', data, '--model', path('model'));
    expect(await again('Confusion').innerText()).toContain('from rows of this file');
  });

  const tableOf = ({ X, y }, name: string) =>
    file(
      name,
      csv([
        ['id', ...X[0].map((_, j) => `g${j}`), 'label'],
        ...X.map((row, i) => [`s${i}`, ...row, `k${y[i]}`]),
      ]),
    );

  test('draws the steps of a solver that took several', async () => {
    const section = await open(
      'train',
      tableOf(blobs(), 'wide.csv'),
      '--out',
      path('model'),
      '--solver',
      'pcg',
      '--sketch-size',
      '40',
    );
    expect(await section('Convergence').locator('svg circle').count()).toBeGreaterThan(1);
  });

  test('opens with a verdict, and names each misclassified row', async () => {
    const flags = ['--task', 'auto', '--permutations', '39', '--predictions', path('rows.csv')];
    const section = await open(
      'evaluate',
      tableOf(blobs({ rows: 60, cols: 12 }), 'some.csv'),
      ...flags,
    );
    expect(await section.page.locator('.verdict').innerText()).toMatch(
      /% of the held-out rows.*against 50.0%.*p = 0.025, from 39/,
    );
    const rows = readFileSync(path('rows.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(','));
    const wrong = rows.filter(([, , label, prediction]) => label !== prediction).map(([id]) => id);
    expect(wrong.length).toBeGreaterThan(0);
    expect(
      (await section('Misclassified').locator('td:first-child').allTextContents()).sort(),
    ).toEqual(wrong.sort());
    for (const title of ['ROC', 'Permutation'])
      expect(await section(title).locator('svg').isVisible()).toBe(true);
    expect(await section('The search').innerText()).toContain('pareto');
  });

  test('warns of replicates, and names a setting that does clearly better', async () => {
    const { page } = await open('evaluate', caseFile('replicates.csv'));
    expect(await page.locator('.warning').innerText()).toMatch(/Ids repeat.*--groups/);
    const spectra = await open('evaluate', caseFile('spectra.csv'));
    expect(await spectra.page.locator('.verdict').innerText()).toMatch(/Try --(task auto|lambda)/);
  });

  test('select chooses inside the folds, so that noise stays at chance', async () => {
    const noise = tableOf(blobs({ rows: 60, cols: 1500, classes: 2, separation: 0 }), 'noise.csv');
    const section = await open('select', noise, '--method', 'discriminant', '--count', '20');
    expect(await section.page.locator('.verdict').innerText()).toMatch(
      /^With 20 features.*no clear gain/,
    );
    expect(await section('Chosen').locator('tbody tr').count()).toBe(20);
  });

  test('with 150 classes no names overlap, and on a dark phone all text can be read', async () => {
    const section = await open(
      'evaluate',
      tableOf(blobs({ rows: 755, cols: 8, classes: 150, separation: 2 }), 'many.csv'),
    );
    const { page } = section;
    await page.setViewportSize({ width: 375, height: 700 });
    await page.emulateMedia({ colorScheme: 'dark' });
    const boxesOf = (texts) =>
      texts.evaluateAll((all) => all.map((text) => text.getBoundingClientRect().toJSON()));
    const names = await boxesOf(section('Discriminant').locator('[aria-label=text] text'));
    const overlap = (a, b) =>
      a !== b && a.left < b.right && b.left < a.right && Math.abs(a.top - b.top) < 11;
    expect(names.length).toBeGreaterThan(40);
    expect(names.filter((a) => names.some((b) => overlap(a, b)))).toEqual([]);
    const heights = (await boxesOf(page.locator('svg text'))).map(({ height }) => height);
    expect(Math.min(...heights)).toBeGreaterThanOrEqual(10);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
    expect(await page.evaluate('getComputedStyle(document.body).backgroundColor')).toBe(
      'rgb(20, 23, 28)',
    );
    expect(await section('Precision').locator('tbody tr:visible').count()).toBe(12);
    await section('Precision').locator('summary').click();
    expect(await section('Precision').locator('tbody tr:visible').count()).toBe(151);
  });

  test.each(['rfda', 'auto', 'svm', 'subspace'])(
    '%s reports on a class of one row',
    async (task) => {
      const data = file('few.csv', 'a,b,label\n1,2,x\n3,5,y\n3,4,y\n');
      const section = await open('train', data, '--task', task, '--out', path('model'));
      expect(await section('Precision').innerText()).toMatch(/x\s+0.0%\s+0.0%\s+0.0%\s+1\s/);
    },
  );

  test.each([
    ['rfda', 1e10],
    ['auto', 0],
    ['svm', 0],
  ])('%s names the feature that speaks for each class', async (task, offset) => {
    const rows = Array.from({ length: 20 }, (_, i) => [
      offset + 0.1 * Math.sin(i * i),
      offset + (i % 2 ? 1.5 : -1.5),
      offset + (i % 2 ? -1.5 : 1.5),
      i % 2 ? 'up' : 'down',
    ]);
    const data = file('signs.csv', csv([['noise', 'rises', 'falls', 'label'], ...rows]));
    const section = await open('evaluate', data, '--task', task);
    expect(await section('What speaks').innerText()).toMatch(/down\s+falls[^]*up\s+rises/);
  });

  test('shows pictures, and stays small with 100,000 rows of 40 classes', async () => {
    const { X, y } = blobs({ rows: 100_000, cols: 6, classes: 40 });
    const data = file('x.npy', npy('<f4', [100_000, 2, 3], X.flat()));
    const section = await open(
      'evaluate',
      data,
      '--folds',
      '2',
      '--lambdas',
      '1,10',
      '--labels',
      file('y.txt', y.join('\n')),
    );
    expect(
      await section('Strongest')
        .locator('img')
        .first()
        .evaluate((img) => img.naturalWidth),
    ).toBe(3);
    expect(await section('Discriminant').locator('[aria-label=text] text').count()).toBe(40);
    expect(statSync(path('report.html')).size).toBeLessThan(700_000);
  });
});

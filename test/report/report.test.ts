import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { csv, run } from '../support/command.js';
import { blobs } from '../support/generate.js';
import { npy } from '../support/npy.js';
import { scratch } from '../support/scratch.js';

const executablePath = spawnSync('sh', ['-c', 'command -v chromium']).stdout?.toString().trim();
if (!executablePath && process.env.CI === 'true') throw new Error('CI needs chromium');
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
    return (title: string) =>
      page.locator('section', { has: page.getByRole('heading', { name: title }) });
  }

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
    for (const title of ['Accuracy by λ', 'Convergence'])
      expect(await section(title).locator('svg circle').first().isVisible()).toBe(true);
    const counts = await section('Confusion').locator('[aria-label=text] text').allTextContents();
    expect(counts.reduce((sum, count) => sum + Number(count), 0)).toBe(30);
    for (const title of ['Discriminant plot', 'Confusion', 'Precision', 'Strongest'])
      for (const name of names) expect(await section(title).textContent()).toContain(name);
    const again = await open('evaluate', data, '--model', path('model'));
    expect(await again('Confusion').innerText()).toContain('from rows of this file');
  });

  test.each(['rfda', 'svm', 'subspace'])('%s reports on a class of one row', async (task) => {
    const data = file('few.csv', 'a,b,label\n1,2,x\n3,5,y\n3,4,y\n');
    const section = await open('train', data, '--task', task, '--out', path('model'));
    expect(await section('Precision').innerText()).toMatch(/x\s+0.0%\s+0.0%\s+0.0%\s+1\s/);
  });

  test.each([
    ['rfda', 1e10],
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

import { fileURLToPath } from 'node:url';
import Papa from 'papaparse';
import { expect, it } from 'vitest';
import { run } from '../support/command.js';
import { scratch } from '../support/scratch.js';

const { path } = scratch();

it('writes a row without labels so that CSV readers keep it', async () => {
  const data = fileURLToPath(new URL('some-unlabelled.svm', import.meta.url));
  await run('train', data, '--task', 'multilabel', '--out', path('model'));
  const lines = (await run('predict', path('model'), data)).stdout.split('\n');
  const kept = lines.filter((line) => line !== '');
  const rows = Papa.parse(kept.join('\n'), { delimiter: ',' }).data.slice(1);
  expect(rows).toHaveLength(60);
  expect(rows).toContainEqual(['']);
});

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { projectRoot } from '../support/child.js';

test('the docs link to no file that the package leaves out', () => {
  const read = (...names) => readFileSync(join(projectRoot, ...names), 'utf8');
  const packed = [...JSON.parse(read('package.json')).files, 'README.md', 'LICENSE'];
  const outside = readdirSync(join(projectRoot, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .flatMap((name) => [...read('docs', name).matchAll(/\]\(\.\.\/([^)#]+)/g)])
    .map(([, target]) => target);
  expect(outside.filter((target) => !packed.some((entry) => target.startsWith(entry)))).toEqual([]);
});

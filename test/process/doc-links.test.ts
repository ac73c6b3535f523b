import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import * as queues from '../../lib/bullmq.js';
import { commands } from '../../lib/cli/commands/index.js';
import { flagName } from '../../lib/cli/flags.js';
import * as library from '../../lib/index.js';
import { projectRoot } from '../support/child.js';
import { blocksOf, isExample, pages, read } from '../support/docs.js';

test('the docs link to no file that the package leaves out', () => {
  const packed = [...JSON.parse(read('package.json')).files, 'README.md', 'LICENSE'];
  const outside = readdirSync(join(projectRoot, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .flatMap((name) => [...read('docs', name).matchAll(/\]\(\.\.\/([^)#]+)/g)])
    .map(([, target]) => target);
  expect(outside.filter((target) => !packed.some((entry) => target.startsWith(entry)))).toEqual([]);
});

test('every link between pages leads to a page and a heading', () => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d -]/gu, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path ? join(dirname(page), path) : page;
        return (
          !existsSync(join(projectRoot, target)) ||
          (anchor && !anchorsOf(read(target)).includes(anchor))
        );
      })
      .map(([link]) => `${page} ${link}`),
  );
  expect(broken).toEqual([]);
});

test('every export, command and flag is in the docs', () => {
  const words = new Set(pages.flatMap((page) => read(page).match(/[\w-]+/g)));
  const flags = commands.flatMap((command) => Object.values(command.flags).flatMap(Object.keys));
  // A flag may be described as the option of a function.
  expect(flags.filter((name) => !words.has(name) && !words.has(flagName(name)))).toEqual([]);
  const names = [...Object.keys({ ...library, ...queues }), ...commands.map(({ name }) => name)];
  expect(names.filter((name) => !words.has(name))).toEqual([]);
});

test('every block of code is of a kind that some test runs', () => {
  const others = pages.flatMap((page) =>
    blocksOf(page)
      .filter((block) => !isExample(block) && block.language !== 'text')
      .map(({ language }) => `${page} ${language}`),
  );
  // The README's two commands, and the recipes of test/io/python-recipes.test.ts.
  expect(others).toEqual(['README.md sh', ...Array(4).fill('docs/model-format.md python')]);
});

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import * as queues from '../../lib/bullmq.js';
import { commands } from '../../lib/cli/commands/index.js';
import { flagName } from '../../lib/cli/flags.js';
import * as library from '../../lib/index.js';
import { projectRoot } from '../support/child.js';

const read = (...names) => readFileSync(join(projectRoot, ...names), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(join(projectRoot, 'docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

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

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { projectRoot } from './child.js';

export const read = (...names) => readFileSync(join(projectRoot, ...names), 'utf8');

export const pages = [
  'README.md',
  ...readdirSync(join(projectRoot, 'docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

export const blocksOf = (page: string) =>
  Array.from(read(page).matchAll(/^```(\w*)\n(.*?)^```$/gms), ([, language, code]) => ({
    language,
    code,
  }));

/** Whether test/installed/docs.test.ts runs the block. */
export const isExample = ({ language, code }) =>
  language === 'js' || (language === 'sh' && code.includes('npx fisher-sketch'));

// Runs the examples of the README and docs/: every ```js block, and every ```sh block that calls the
// command and needs no Redis. A page's blocks run in order, in a folder of its own with sample files.
// Usage: node scripts/check-docs.js [a project that has fisher-sketch installed]
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeSamples } from './doc-samples.js';
import { root } from './setup/shell.js';

const project = process.argv.at(2) ?? join(root, '.cache');
const pages = ['README.md', ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`)];
// npx must find the command here, and never fetch one.
const env = { ...process.env, npm_config_offline: 'true', npm_config_yes: 'false' };
let count = 0;
mkdirSync(project, { recursive: true });
for (const page of pages.filter((name) => name.endsWith('.md'))) {
  const folder = mkdtempSync(join(project, 'example-'));
  writeSamples(folder);
  for (const [, language, code] of readFileSync(join(root, page), 'utf8').matchAll(
    /^```(js|sh)\n(.*?)^```$/gms,
  )) {
    if (language === 'sh' && (!code.includes('npx fisher-sketch') || /--redis|^npm /m.test(code)))
      continue;
    writeFileSync(join(folder, 'example.mjs'), code);
    const [program, ...args] = language === 'js' ? ['node', 'example.mjs'] : ['bash', '-ec', code];
    const { status, stderr } = spawnSync(program, args, {
      cwd: folder,
      env,
      encoding: 'utf8',
      timeout: 120_000,
    });
    count++;
    if (status === 0) continue;
    console.error(`An example in ${page} failed:\n${code}\n${stderr}`);
    process.exitCode = 1;
  }
  rmSync(folder, { recursive: true });
}
console.log(`Ran ${count} examples from the docs`);

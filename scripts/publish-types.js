// The declarations that users get. They count as CommonJS, which both kinds of module can import,
// so that a model has one type in a program that has both.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from './setup/shell.js';

/** @type {(name: string, text: string) => void} */
function write(name, text) {
  const path = join(root, 'dist/types', name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/**
 * Copies the entries' declarations, and all that they import, into dist/types.
 * @param {string[]} entries
 */
export function publishTypes(entries) {
  const modules = new Set(entries);
  for (const name of modules) {
    const text = readFileSync(join(root, 'dist', `${name}.d.ts`), 'utf8');
    write(`${name}.d.ts`, text);
    for (const [, path] of text.matchAll(/(?:from |import\()['"](\.[^'"]*)\.js['"]/g))
      modules.add(join(dirname(name), path));
  }
  write('package.json', '{ "type": "commonjs" }\n');
  for (const name of entries) write(`${name}.d.mts`, `export * from './${name}.js';\n`);
}

// Compiles lib/ into dist/, a file for each module, and adds the WebAssembly module and the bundles.
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { wasmFile } from './build-wasm.js';
import { root, run } from './setup/shell.js';

/** @type {(path: string, text: string) => void} */
function write(path, text) {
  writeFileSync(join(root, path), text);
}

/** @type {(folder: string) => string} */
function noticeOf(folder) {
  const licence = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
  // A few packages only name their licence.
  const text = licence
    ? readFileSync(join(root, folder, licence), 'utf8')
    : /"license": *"[^"]*"/.exec(readFileSync(join(root, folder, 'package.json'), 'utf8'))?.[0];
  return `${folder.replace(/.*node_modules\//, '')}\n\n${text ?? ''}\n`;
}

/**
 * Bundles for Node.js, and writes the licences of any libraries inside beside the `outfile`.
 * @param {import('esbuild').BuildOptions} options
 */
function bundle(options) {
  const { metafile } = buildSync({
    absWorkingDir: root,
    bundle: true,
    platform: 'node',
    // The project's own would lead back to lib/.
    tsconfigRaw: {},
    ...options,
    metafile: true,
  });
  const libraries = Object.keys(metafile.inputs).flatMap(
    (input) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? [],
  );
  if (!options.outfile) return;
  const notices = [...new Set(libraries)].sort().map(noticeOf);
  write(
    options.outfile.replace(/\.c?js$/, '.LICENSES.txt'),
    notices.join(`\n${'-'.repeat(72)}\n\n`),
  );
}

/** Node.js spends far longer on finding a hundred small modules than on running them. */
function bundleEntries() {
  bundle({
    entryPoints: ['dist/index.js', 'dist/bullmq.js'],
    outdir: 'dist/bundle',
    format: 'esm',
    splitting: true,
    packages: 'external',
  });
}

/**
 * For loaders that can neither require an ES module nor import one, such as Jest's. Some of the
 * libraries are ES modules too, so they go inside. Both entries share one copy of everything.
 */
function bundleCommonJs() {
  const entries = ['index', 'bullmq'];
  bundle({
    stdin: {
      contents: entries.map((name) => `export * as ${name} from './dist/${name}.js';`).join('\n'),
      resolveDir: root,
    },
    outfile: 'dist/bundle/library.cjs',
    format: 'cjs',
    external: ['bullmq', 'ioredis'],
    supported: { 'dynamic-import': false },
    define: { 'import.meta': 'importMeta' },
    banner: {
      js: "'use strict';\nconst importMeta = { url: require('node:url').pathToFileURL(__filename).href };",
    },
  });
  for (const name of entries) {
    write(`dist/bundle/${name}.cjs`, `module.exports = require('./library.cjs').${name};\n`);
    write(`dist/bundle/${name}.d.cts`, `export * from '../${name}.js';\n`);
  }
}

const wasm = readFileSync(join(root, wasmFile));
rmSync(join(root, 'dist'), { recursive: true, force: true });
run(['node', 'node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json']);
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
write('dist/backend/wasm/binary.js', `export const wasmBase64 = '${wasm.toString('base64')}';\n`);
bundleEntries();
bundleCommonJs();
bundle({
  entryPoints: ['lib/report/plot-library.ts'],
  outfile: 'dist/report/plot-library.js',
  minify: true,
  format: 'esm',
  // linkedom tries to load this, and does without it.
  external: ['canvas'],
});

// Compiles lib/ into dist/, a file for each module, and adds the WebAssembly module and the bundles.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { wasmFile } from './build-wasm.js';
import { publishTypes } from './publish-types.js';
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
async function bundle(options) {
  const { metafile } = await build({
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

/**
 * jpeg-js 0.4.4 reads past the end of a scan of one channel if the last restart interval is short,
 * and knows no fill bytes before a restart marker. No option avoids either, so we ship a corrected copy.
 */
function writeJpegDecoder() {
  const folder = 'node_modules/jpeg-js';
  const corrections = [
    [
      'n < resetInterval; n++) {\n          decodeBlock(',
      'n < resetInterval && mcu < mcuExpected; n++) {\n          decodeBlock(',
    ],
    [
      'marker = (data[offset] << 8) | data[offset + 1];',
      'while (data[offset] === 0xFF && data[offset + 1] === 0xFF) offset++;\n$&',
    ],
    [/if \(typeof module !== 'undefined'\) \{[^]*?\n\}\n/, 'export default decode;\n'],
  ];
  let code = readFileSync(join(root, folder, 'lib/decoder.js'), 'utf8');
  for (const [wrong, right] of corrections) {
    const corrected = code.replace(wrong, String(right));
    if (corrected === code) throw new Error(`jpeg-js has changed, and lacks ${String(wrong)}`);
    code = corrected;
  }
  const notice = `/*! From jpeg-js, with its reading of restart markers changed. Its decoder is copyright 2011\nnotmasteryet, under the Apache License 2.0 (http://www.apache.org/licenses/LICENSE-2.0).\n\n${noticeOf(folder)}*/\n`;
  write('dist/files/formats/jpeg-decoder.js', `// @ts-nocheck\n${notice}${code}`);
}

/** A WebAssembly module in the form that h5wasm can load. HDF5 looks for names like lib*.so. */
function buildLzfPlugin() {
  const folder = 'dist/files/formats/hdf5-plugins';
  mkdirSync(join(root, folder));
  // The kernels are empty where there is no toolchain.
  if (wasm.length === 0) return;
  run([
    'clang++-19',
    ...['--target=wasm32-wasi', '-std=gnu++20', '-O2', '-fPIC', '-fno-builtin', '-nostdlib'],
    '-Wl,--experimental-pic,-shared,--no-entry,--unresolved-symbols=import-dynamic,--strip-debug',
    ...['lib/files/formats/hdf5-lzf.cpp', '-o', `${folder}/liblzf.so`],
  ]);
}

/**
 * Models load some code on first use, for the sake of pages. Here that would cut the shared code into
 * more files, so those imports are made static.
 * @type {import('esbuild').Plugin}
 */
const eagerModels = {
  name: 'eager-models',
  setup(plugin) {
    plugin.onLoad({ filter: /dist.methods.*model\.js$/ }, ({ path }) => {
      let imports = '';
      const code = readFileSync(path, 'utf8').replace(/await import\(('.*')\)/g, (_, from, at) => {
        imports += `import * as eager${at} from ${from};\n`;
        return `eager${at}`;
      });
      return { contents: imports + code };
    });
  },
};

/** Node.js spends far longer on finding a hundred small modules than on running them. */
async function bundleEntries() {
  await bundle({
    entryPoints: ['dist/index.js', 'dist/bullmq.js', 'dist/batch/lane-program.js'],
    entryNames: '[name]',
    outdir: 'dist/bundle',
    format: 'esm',
    splitting: true,
    packages: 'external',
    plugins: [eagerModels],
  });
}

/**
 * For loaders that can neither require an ES module nor import one, such as Jest's. Some of the
 * libraries are ES modules too, so they go inside. Both entries share one copy of everything.
 */
async function bundleCommonJs() {
  const entries = ['index', 'bullmq'];
  await bundle({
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
  for (const name of entries)
    write(`dist/bundle/${name}.cjs`, `module.exports = require('./library.cjs').${name};\n`);
}

/** Declaring a kernel has no effect. Told so, a bundler drops those that a page never calls. */
function markKernelsPure() {
  const folder = 'dist/backend/kernels';
  for (const name of readdirSync(join(root, folder)).filter((each) => each.endsWith('.js'))) {
    const code = readFileSync(join(root, folder, name), 'utf8');
    write(
      `${folder}/${name}`,
      code.replace(/ = (?=(?:kernel|fusedKernel)\()/g, ' = /* @__PURE__ */ '),
    );
  }
}

const wasm = readFileSync(join(root, wasmFile));
rmSync(join(root, 'dist'), { recursive: true, force: true });
run(['node', 'node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json']);
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
// Hexadecimal keeps to the bytes' bounds, and so gzips a quarter smaller than base64.
write('dist/backend/wasm/binary.js', `export const wasmHex = '${wasm.toString('hex')}';\n`);
markKernelsPure();
writeJpegDecoder();
buildLzfPlugin();
publishTypes(['index', 'bullmq', 'portable']);
await bundleEntries();
await bundleCommonJs();
await bundle({
  entryPoints: ['lib/report/plot-library.ts'],
  outfile: 'dist/report/plot-library.js',
  minify: true,
  format: 'esm',
  // linkedom tries to load this, and does without it.
  external: ['canvas'],
});

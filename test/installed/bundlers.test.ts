// Each bundle is written to a folder with no node_modules in it or above it, and runs there.
import { cpSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch } from '../support/scratch.js';
import { app, expectToTrain, remedies, requireInApp, tool, vite, webpack } from './support.js';

const { path } = scratch();

// Each bundles main.js into a folder, and returns the name of the entry.
const bundlers = {
  'esbuild, ESM': (out, isExternal) => esbuild(out, isExternal, 'esm', 'main.mjs'),
  'esbuild, CommonJS': (out, isExternal) => esbuild(out, isExternal, 'cjs', 'main.cjs'),
  async webpack(out, isExternal) {
    const externals = isExternal ? { 'fisher-sketch': 'commonjs fisher-sketch' } : {};
    // webpack writes the package's path into the bundle, so that path must not outlast the build.
    const context = join(app, 'build-machine');
    for (const name of ['main.js', 'exercise.js', 'node_modules/fisher-sketch'])
      cpSync(join(app, name), join(context, name), { recursive: true });
    await webpack({
      context,
      entry: './main.js',
      target: 'node',
      output: { path: out },
      externals,
    });
    rmSync(context, { recursive: true });
    return 'main.js';
  },
  async Vite(out, isExternal) {
    await vite({
      build: { ssr: 'main.js', outDir: out, rollupOptions: { output: esmNames } },
      ssr: isExternal ? {} : { noExternal: true },
    });
    return 'main.mjs';
  },
};
const esmNames = { entryFileNames: '[name].mjs', chunkFileNames: '[name]-[hash].mjs' };

async function esbuild(out, isExternal, format, name) {
  const flags = ['--bundle', '--platform=node', `--format=${format}`, '--log-level=warning'];
  if (isExternal) flags.push('--external:fisher-sketch');
  const { stderr } = await tool('esbuild', 'main.js', ...flags, `--outfile=${out}/${name}`);
  expect(stderr).toBe('');
  return name;
}

describe.each(Object.entries(bundlers))('%s', (name, bundle) => {
  test('with the package inside, it trains in WebAssembly and says how to get the addon', async () => {
    const out = path(`${name} inside`);
    const entry = await bundle(out, false);
    const { lpsvm } = await expectToTrain(['node', entry], out, 'wasm', remedies.unbundle);
    expect(lpsvm).toMatch(new RegExp(`^NATIVE_UNAVAILABLE: .*${remedies.unbundle}`));
  });

  test('with the package external, it finds the addon', async () => {
    const out = path(`${name} external`);
    const entry = await bundle(out, true);
    symlinkSync(join(app, 'node_modules'), join(out, 'node_modules'));
    await expectToTrain(['node', entry], out, 'native');
  });
});

test('the files that @vercel/nft traces hold the addon', async () => {
  const { nodeFileTrace } = requireInApp('@vercel/nft');
  const { fileList } = await nodeFileTrace([join(app, 'main.js')], { base: app, processCwd: app });
  const out = path('traced');
  for (const name of fileList) cpSync(join(app, name), join(out, name));
  const { lpsvm } = await expectToTrain(['node', 'main.js'], out, 'native');
  expect(lpsvm).toEqual([0]);

  rmSync(join(out, 'node_modules/fisher-sketch/prebuilds'), { recursive: true });
  await expectToTrain(['node', 'main.js'], out, 'wasm', remedies.copy);
});

test('Jest in CommonJS needs no flags', async () => {
  const { stderr } = await tool('jest');
  expect(stderr).toMatch(/Tests: +2 passed, 2 total/);
});

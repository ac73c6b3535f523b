// Brings dist/ up to date. An install from a git URL, and npm pack, need it too.
import { buildWasm, wasmFile } from './build-wasm.js';
import { run } from './setup/shell.js';
import { whenStale } from './setup/stamps.js';

buildWasm();
whenStale(
  {
    inputs: [
      'lib',
      wasmFile,
      'package-lock.json',
      'tsconfig.build.json',
      'scripts/build-library.js',
      'scripts/publish-types.js',
    ],
    output: 'dist/index.js',
    stamp: '.cache/dist.stamp',
  },
  () => {
    console.error('Compiling the library');
    run(['node', 'scripts/build-library.js']);
  },
);

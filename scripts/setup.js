// Does whatever set-up a checkout lacks. Usage: node scripts/setup.js [purpose...]
// A purpose names more system packages: see setup/system-packages.js.
// It is plain JavaScript because it runs before anything is installed.
import { availableParallelism } from 'node:os';
import { run } from './setup/shell.js';
import { whenStale } from './setup/stamps.js';
import { ensureSystemPackages, needs } from './setup/system-packages.js';

ensureSystemPackages(
  ['build', 'wasm', ...process.argv.slice(2)].flatMap((purpose) => needs[purpose]),
);

whenStale(
  {
    inputs: ['package-lock.json'],
    output: 'node_modules/typescript',
    stamp: 'node_modules/.stamp',
  },
  () => {
    console.error('Installing npm packages');
    run(['npm', 'ci', '--ignore-scripts', '--include=dev']);
  },
);

whenStale(
  {
    inputs: ['native', 'CMakeLists.txt'],
    output: 'build/Release/fisher_sketch.node',
    stamp: 'build/.stamp',
  },
  () => {
    console.error('Building the native addon');
    const cmakeJs = ['node', 'node_modules/cmake-js/bin/cmake-js', '--log-level', 'warn'];
    run([...cmakeJs, 'configure']);
    run([...cmakeJs, 'build', '--parallel', String(availableParallelism())]);
  },
);

run(['node', 'scripts/prepare.js']);

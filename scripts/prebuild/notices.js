import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../setup/shell.js';

/**
 * The notices of the code that is in the binaries, with the licences they cite.
 * @param {string[]} ofToolchains
 */
export function notices(ofToolchains) {
  const files = [
    ...['libopenblas-dev', 'liblapacke-dev', 'libstdc++6'].map(
      (name) => `/usr/share/doc/${name}/copyright`,
    ),
    '/usr/share/common-licenses/GPL-3',
    join(root, 'node_modules/node-addon-api/LICENSE.md'),
    ...ofToolchains,
  ];
  const titleOf = (/** @type {string} */ file) => file.split('/').slice(-2).join('/');
  const sections = files.map(
    (file) => `===== ${titleOf(file)} =====\n\n${readFileSync(file, 'utf8')}`,
  );
  const summary =
    'The binaries beside this file contain OpenBLAS, LAPACK and LAPACKE, and node-addon-api. Those for glibc\n' +
    "contain GCC's runtime libraries, under the GCC Runtime Library Exception, and that for musl has LLVM's.\n" +
    'Their notices follow.\n';
  return [summary, ...sections].join('\n');
}

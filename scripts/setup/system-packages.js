import { run, succeeds } from './shell.js';

/**
 * @typedef {object} Need
 * @property {string} probe A line of shell that succeeds if the need is met.
 * @property {Record<string, string>} packages What meets it, for each package manager.
 * @property {boolean} [optional] Without apt-get, the project does without it.
 */

/** @type {(name: string, packages?: Record<string, string>) => Need} */
const program = (name, packages = {}) => ({
  probe: `command -v ${name}`,
  packages: { apt: name, dnf: name, pacman: name, apk: name, brew: name, ...packages },
});

/** @type {(name: string, packages: Record<string, string>) => Need} */
const header = (name, packages) => ({
  probe: `echo '#include <${name}>' | c++ -E -x c++ -I/usr/include/openblas -I/opt/homebrew/opt/openblas/include -I/usr/local/opt/openblas/include -`,
  packages,
});

/** @type {(python: string, name: string, debian: string) => Need} */
const pythonModule = (python, name, debian) => ({
  probe: `${python} -c "import importlib.util as u, sys; sys.exit(not u.find_spec('${name}'))"`,
  packages: { apt: `python3-${debian}`, pip: name === 'sklearn' ? 'scikit-learn' : name },
});

const redis = program('redis-server', {
  dnf: 'redis',
  pacman: 'redis',
  apk: 'redis',
  brew: 'redis',
});

/** @type {Need} */
const numpy = {
  probe: 'python3 -c "import numpy" || /usr/bin/python3 -c "import numpy"',
  packages: { apt: 'python3-numpy', pip: 'numpy' },
  optional: true,
};

const clangTools = {
  dnf: 'clang-tools-extra',
  pacman: 'clang',
  apk: 'clang-extra-tools',
  brew: 'llvm',
};

/** @type {Record<string, Need[]>} */
export const needs = {
  build: [
    program('c++', { apt: 'g++', dnf: 'gcc-c++', pacman: 'gcc', apk: 'g++', brew: 'llvm' }),
    program('make'),
    program('cmake'),
    header('openblas_config.h', {
      apt: 'libopenblas-dev',
      dnf: 'openblas-devel',
      pacman: 'openblas',
      apk: 'openblas-dev',
      brew: 'openblas',
    }),
    header('lapacke.h', {
      apt: 'liblapacke-dev',
      dnf: 'lapack-devel',
      pacman: 'lapacke',
      apk: 'lapack-dev',
      brew: 'openblas',
    }),
  ],
  wasm: [
    {
      probe: `command -v wasm-ld-19 && echo '#include <algorithm>' | clang++-19 --target=wasm32-wasi -E -x c++ - && test -f "$(clang++-19 --target=wasm32-wasi -print-libgcc-file-name)"`,
      packages: { apt: 'clang-19 lld-19 wasi-libc libc++-19-dev-wasm32 libclang-rt-19-dev-wasm32' },
      optional: true,
    },
  ],
  test: [program('chromium'), redis, numpy],
  queue: [redis],
  lint: [program('clang-format', clangTools), program('clang-tidy', clangTools)],
  musl: [program('musl-gcc', { apt: 'musl-tools', dnf: 'musl-gcc', pacman: 'musl' })],
  cross: [
    program('aarch64-linux-gnu-g++', {
      apt: 'g++-aarch64-linux-gnu',
      dnf: 'gcc-c++-aarch64-linux-gnu',
      pacman: 'aarch64-linux-gnu-gcc',
    }),
    program('qemu-aarch64', { apt: 'qemu-user', dnf: 'qemu-user', pacman: 'qemu-user' }),
  ],
  bench: [
    pythonModule('/usr/bin/python3', 'scipy', 'scipy'),
    pythonModule('/usr/bin/python3', 'sklearn', 'sklearn'),
  ],
};

/** @type {Record<string, string>} */
const installCommands = {
  dnf: 'sudo dnf install',
  pacman: 'sudo pacman -S',
  apk: 'sudo apk add',
  brew: 'brew install',
};

/** @type {(missing: Need[], manager: string) => string[]} */
const namesFor = (missing, manager) => [
  ...new Set(
    missing.flatMap(({ packages }) => (manager in packages ? packages[manager].split(' ') : [])),
  ),
];

/**
 * Installs what is missing through apt-get. Elsewhere it prints the command, and exits.
 * @param {Need[]} wanted
 */
export function ensureSystemPackages(wanted) {
  const hasApt = succeeds('command -v apt-get');
  const missing = wanted.filter(({ probe, optional }) => (hasApt || !optional) && !succeeds(probe));
  if (missing.length === 0) return;
  const names = namesFor(missing, 'apt');
  const asRoot = process.getuid?.() === 0 ? [] : ['sudo'];
  if (hasApt && (asRoot.length === 0 || succeeds('command -v sudo'))) {
    console.error(
      `Installing system packages with ${[...asRoot, 'apt-get'].join(' ')}: ${names.join(' ')}`,
    );
    const apt = [
      ...asRoot,
      'env',
      'DEBIAN_FRONTEND=noninteractive',
      'apt-get',
      '-qq',
      '-o',
      'DPkg::Lock::Timeout=300',
    ];
    run([...apt, 'update']);
    run([...apt, 'install', '-y', '--no-install-recommends', ...names]);
    return;
  }
  const manager = Object.keys(installCommands).find((name) => succeeds(`command -v ${name}`));
  console.error('Some system packages are missing. Install them, and run this again:');
  if (!manager)
    console.error(`  apt-get install ${names.join(' ')}   (as root, or your system's equivalents)`);
  for (const [name, command] of manager
    ? [
        [manager, installCommands[manager]],
        ['pip', 'python3 -m pip install'],
      ]
    : []) {
    if (namesFor(missing, name).length > 0)
      console.error(`  ${command} ${namesFor(missing, name).join(' ')}`);
  }
  process.exit(1);
}

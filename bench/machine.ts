import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { backendInfo } from 'fisher-sketch';
import { foundPythonWith } from './python.js';
import type { Table } from './suite.js';

const peers = { numpy: 'NumPy', scipy: 'SciPy', sklearn: 'scikit-learn', aeon: 'aeon' };

/** What the figures were measured on. */
export function machineTable(): Table {
  const { blas, instructionSet, threads } = backendInfo();
  const versions = Object.entries(peers).flatMap(([module, name]) => {
    const python = foundPythonWith(module);
    const program = `import ${module}; print(${module}.__version__, end='')`;
    return python ? `${name} ${execFileSync(python, ['-c', program], { encoding: 'utf8' })}` : [];
  });
  const row = {
    machine: `${cpus()[0].model}, ${instructionSet}, ${threads} threads`,
    ours: `Node.js ${process.versions.node}, ${blas?.split(' ').slice(0, 2).join(' ')}`,
    peers: versions.join(', '),
  };
  return { title: 'Machine', rows: [row] };
}

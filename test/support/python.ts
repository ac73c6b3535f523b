import { spawnSync } from 'node:child_process';

/** A Python that has NumPy, if there is one. */
export const python = ['python3', '/usr/bin/python3'].find(
  (program) => spawnSync(program, ['-c', 'import numpy']).status === 0,
);
if (!python && process.env.CI === 'true') throw new Error('CI needs Python with NumPy');

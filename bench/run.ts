// npm run bench -- [suite...] [--full] [--record] [--only TEXT] [--shape ROWS,COLS,CLASSES]
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { backendInfo } from 'fisher-sketch';
import { saveChart } from './chart.js';
import { toMarkdown } from './format.js';
import { record } from './record.js';
import type { BenchOptions, Suite, Table } from './suite.js';
import { timed } from './timing.js';

function fail(message: string): never {
  console.error(message);
  process.exit(2);
}

function readShape(text: string | undefined): BenchOptions['shape'] {
  if (text === undefined) return undefined;
  if (!/^\d+[,x]\d+[,x]\d+$/.test(text))
    fail('--shape takes rows, columns and classes, such as 400,10000,5');
  const [rows, cols, classes] = text.split(/[,x]/).map(Number);
  return [rows, cols, classes];
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    full: { type: 'boolean', default: false },
    record: { type: 'boolean', default: false },
    smoke: { type: 'boolean', default: false },
    only: { type: 'string' },
    shape: { type: 'string' },
    out: { type: 'string', default: fileURLToPath(new URL('results', import.meta.url)) },
  },
});
const options: BenchOptions = { ...values, shape: readShape(values.shape) };
const known = readdirSync(new URL('suites', import.meta.url)).map((file) =>
  file.replace(/\.ts$/, ''),
);
const named = positionals.length === 0 && options.shape ? ['javascript'] : positionals;
for (const name of named)
  if (!known.includes(name)) fail(`There is no suite "${name}". Choose from: ${known.join(', ')}`);

const machine = { cpu: cpus()[0].model, node: process.version, ...backendInfo() };
console.log(`${Object.values(machine).join(', ')} threads\n`);
const tables: Table[] = [];
mkdirSync(values.out, { recursive: true });
for (const name of named.length > 0 ? named : known) {
  const { suite } = (await import(`./suites/${name}.js`)) as { suite: Suite };
  if (suite.slow && !options.full && named.length === 0) continue;
  const { seconds, result: results } = await timed(() => suite.run(options));
  for (const table of results) console.log(toMarkdown(table));
  console.log(`The suite ${name} took ${seconds.toFixed(0)} s.\n`);
  if (values.record) record(name, results);
  tables.push(...results);
  writeFileSync(join(values.out, 'results.json'), JSON.stringify({ machine, tables }, null, 2));
  writeFileSync(join(values.out, 'results.md'), tables.map(toMarkdown).join('\n'));
}
saveChart(join(values.out, 'chart.svg'), tables);

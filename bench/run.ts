// npm run bench -- [suite...] [--full] [--record] [--resume] [--only TEXT] [--shape ROWS,COLS,CLASSES]
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isDeepStrictEqual, parseArgs } from 'node:util';
import { toMarkdown } from './format.js';
import { machineTable } from './machine.js';
import { publish, type Run } from './record.js';
import type { BenchOptions, Suite } from './suite.js';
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
    resume: { type: 'boolean', default: false },
    smoke: { type: 'boolean', default: false },
    only: { type: 'string' },
    shape: { type: 'string' },
    out: { type: 'string', default: fileURLToPath(new URL('results', import.meta.url)) },
  },
});
const options: BenchOptions = {
  ...values,
  full: values.full || values.record,
  shape: readShape(values.shape),
};
const known = readdirSync(new URL('suites', import.meta.url)).map((file) =>
  file.replace(/\.ts$/, ''),
);
const named = positionals.length === 0 && options.shape ? ['javascript'] : positionals;
for (const name of named)
  if (!known.includes(name)) fail(`There is no suite "${name}". Choose from: ${known.join(', ')}`);

if (values.record && (named.length > 0 || values.smoke || values.only !== undefined))
  fail(
    '--record runs every suite, so that all figures come from one run. Give it no other choice.',
  );

const machine = machineTable();
console.log(toMarkdown(machine));
const saved = join(values.out, 'results.json');
// A whole run takes an hour, so one that was cut short can go on where it stopped.
const earlier = values.resume ? (JSON.parse(readFileSync(saved, 'utf8')) as Run) : undefined;
if (earlier && !isDeepStrictEqual(earlier.machine, machine))
  fail('--resume needs the machine and the peers with which the run began.');
const bySuite = earlier?.bySuite ?? {};
mkdirSync(values.out, { recursive: true });
for (const name of named.length > 0 ? named : known) {
  if (name in bySuite) continue;
  const { suite } = (await import(`./suites/${name}.js`)) as { suite: Suite };
  if (named.length === 0 && (suite.internal || (suite.slow && !options.full))) continue;
  const { seconds, result } = await timed(() => suite.run(options));
  bySuite[name] = result.filter(({ rows }) => rows.length > 0);
  for (const table of bySuite[name]) console.log(toMarkdown(table));
  console.log(`The suite ${name} took ${seconds.toFixed(0)} s.\n`);
  writeFileSync(saved, JSON.stringify({ machine, bySuite }, null, 2));
}
publish({ machine, bySuite }, values.out, values.record);

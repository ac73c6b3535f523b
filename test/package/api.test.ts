// What programs may rely on. A released line of these snapshots may never change or go.
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { commands } from '../../lib/cli/commands/index.js';
import { projectRoot } from '../support/child.js';
import { run } from '../support/command.js';

const entries = ['index', 'bullmq'].map((name) => `${projectRoot}dist/${name}.d.ts`);
const program = ts.createProgram(entries, { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();
const resolved = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const exportsOf = (entry) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entry)));

/** The declarations of the exports, and of all our types that those mention. */
function publicTypes() {
  const printer = ts.createPrinter({ removeComments: true });
  const found = new Set();
  const add = (symbol) => {
    for (const declaration of resolved(symbol).declarations ?? []) {
      const isOurs = declaration.getSourceFile().fileName.startsWith(`${projectRoot}dist/`);
      if (!isOurs || found.has(declaration) || ts.isTypeParameterDeclaration(declaration)) continue;
      found.add(declaration);
      visit(declaration);
    }
  };
  const visit = (node) => {
    const name = ts.isTypeReferenceNode(node)
      ? node.typeName
      : ts.isExpressionWithTypeArguments(node)
        ? node.expression
        : ts.isTypeQueryNode(node) && node.exprName;
    if (name) add(checker.getSymbolAtLocation(name));
    ts.forEachChild(node, visit);
  };
  entries.flatMap(exportsOf).forEach(add);
  const text = (node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^(export )?(declare )?/, '');
  return [...found].map(text).sort();
}

test('the public types', async () => {
  const names = entries.map(
    (entry) =>
      `${entry.split('/').at(-1)} exports:\n${exportsOf(entry)
        .map(({ name }) => `  ${name}`)
        .sort()
        .join('\n')}`,
  );
  await expect(`${[...names, ...publicTypes()].join('\n\n')}\n`).toMatchFileSnapshot(
    '__snapshots__/types.txt',
  );
});

test('every export has a doc comment', () => {
  const bare = entries
    .flatMap(exportsOf)
    .filter((symbol) => resolved(symbol).getDocumentationComment(checker).length === 0);
  expect(bare.map(({ name }) => name)).toEqual([]);
});

test("the command's flags", async () => {
  const lines = [];
  for (const { name } of commands) {
    const { stdout } = await run(name, '--help');
    lines.push(stdout.split('\n')[0], ...stdout.match(/^ {2}--[\w-]+( <[^>]+>)?/gm).sort());
  }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('__snapshots__/flags.txt');
});

describe('nothing that was released has gone', () => {
  /** Each indented line, with the heading that it stands under. */
  const entriesOf = (file) => {
    let heading;
    return readFileSync(`${projectRoot}test/package/${file}`, 'utf8')
      .split('\n')
      .map((line) => (line.startsWith('  ') ? `${heading}${line}` : (heading = line)));
  };

  test.each([
    ['released/exports.txt', '__snapshots__/types.txt'],
    ['released/flags.txt', '__snapshots__/flags.txt'],
  ])('%s', (released, current) => {
    const now = new Set(entriesOf(current));
    expect(entriesOf(released).filter((entry) => !now.has(entry))).toEqual([]);
  });

  test('programs written against the released types compile, as do typed labels', () => {
    const files = ['released/program.ts', 'typed-labels.ts'];
    const compiled = ts.createProgram(
      files.map((name) => `${projectRoot}test/package/${name}`),
      {
        module: ts.ModuleKind.NodeNext,
        strict: true,
        skipLibCheck: true,
        types: ['node'],
      },
    );
    const faults = ts.getPreEmitDiagnostics(compiled);
    expect(
      faults.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' ')),
    ).toEqual([]);
  });
});

test('the functions that fit, read, save and load show an example and what they throw', () => {
  const lacking = entries
    .flatMap(exportsOf)
    .filter(({ name }) => /^(fit|read|save|load|open|select|(de)?serialize)[A-Z]/.test(name))
    .filter((symbol) => {
      const tags = resolved(symbol)
        .getJsDocTags(checker)
        .map(({ name }) => name);
      return !tags.includes('example') || !tags.includes('throws');
    });
  expect(lacking.map(({ name }) => name)).toEqual([]);
});

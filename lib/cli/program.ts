import { Command as Parser, Option } from 'commander';
import { backendName, configure } from '../backend/settings.js';
import * as is from '../core/checks.js';
import { readOptions } from '../core/options.js';
import { printable } from '../core/printable.js';
import type { Flag, Flags, Values } from '../methods/flags.js';
import type { Command } from './command.js';
import { commands } from './commands/index.js';
import { asUsage, flagName, numberList, numberOrText, optionsFor } from './flags.js';
import { checkOutputs } from './outputs.js';
import { Session } from './session.js';
import { version } from './version.js';

function parseBytes(text: string): number | string {
  const size = /^([\d.]+) ?([kmgt]?)(i?)b?$/i.exec(text);
  if (!size) return text;
  const power = size[2] ? 'kmgt'.indexOf(size[2].toLowerCase()) + 1 : 0;
  return Number(size[1]) * (size[3] ? 1024 : 1000) ** power;
}

const sessionFlags: Flags = {
  json: { help: 'print JSON, for programs' },
  quiet: { help: 'print no notes and no progress bar' },
  backend: { value: 'NAME', help: 'auto (default), native, wasm or js' },
};
const limitFlags: Flags = {
  threads: { value: 'N', help: 'threads that compute at once (default: the usable CPUs)' },
  memoryLimit: {
    value: 'SIZE',
    help: 'such as 500MB or 4GB (default: what is free)',
    parse: parseBytes,
  },
};

function addFlag(parser: Parser, heading: string, name: string, flag: Flag): void {
  const {
    value,
    help,
    negated,
    required = false,
    parse = flag.isList ? numberList : numberOrText,
  } = flag;
  const option = new Option(value ? `${flagName(name)} <${value}>` : flagName(name), help);
  if (value) option.argParser(parse);
  parser.addOption(option.makeOptionMandatory(required).helpGroup(heading));
  if (negated) parser.addOption(new Option(flagName(name, true), negated).helpGroup(heading));
}

function examplesHelp(examples: string[]): string {
  return `\nExamples:\n${examples.map((line) => `  fisher-sketch ${line}`).join('\n')}`;
}

async function execute(command: Command, parser: Parser, signal: AbortSignal): Promise<void> {
  const values = parser.opts<Values>();
  const checks = { json: is.trueOrFalse, quiet: is.trueOrFalse, backend: backendName };
  const session = asUsage(() => {
    configure(optionsFor(limitFlags, values));
    return new Session(signal, readOptions(optionsFor(sessionFlags, values), checks));
  });
  try {
    await checkOutputs(parser.args, values);
    await command.run(parser.args, values, session);
  } finally {
    session.clearBar();
  }
}

/** Parses the command line and runs it. The parser's complaints and its help end in a throw. */
export async function runProgram(args: string[], signal: AbortSignal): Promise<void> {
  const program = new Parser('fisher-sketch')
    .description('Fast, accurate classifiers for data with far more features than samples.')
    .version(version)
    .exitOverride()
    .configureOutput({
      outputError: (text, write) => {
        write(printable(text.replace(/^error:/, 'fisher-sketch:'), '\n'));
      },
    })
    .showHelpAfterError('Add --help to see the usage.')
    .addHelpText('after', examplesHelp(commands.map(({ examples }) => examples[0])));
  for (const command of commands) {
    const parser = program.command(command.name).description(command.summary);
    for (const [name, help] of Object.entries(command.arguments)) parser.argument(name, help);
    const groups = { ...command.flags, 'Options:': { ...sessionFlags, ...limitFlags } };
    for (const [heading, flags] of Object.entries(groups))
      for (const [name, flag] of Object.entries(flags)) addFlag(parser, heading, name, flag);
    parser.addHelpText('after', examplesHelp(command.examples));
    parser.action(() => execute(command, parser, signal));
  }
  await program.parseAsync(args, { from: 'user' });
}

import type { Flags, Values } from '../methods/flags.js';
import type { Session } from './session.js';

/** One subcommand. List it in commands/index.ts. */
export interface Command {
  name: string;
  summary: string;
  /** Such as `'<data>'` or `'[model]'`, each with its help. */
  arguments: Record<string, string>;
  /** By their heading in the help. Every command also gets --json, --quiet and the limits. */
  flags: Record<string, Flags>;
  /** Command lines, without the program's name. */
  examples: string[];
  run(args: (string | undefined)[], values: Values, session: Session): Promise<void>;
}

import { SingleBar } from 'cli-progress';
import type { CallOptions } from '../backend/backend.js';
import type { Progress } from '../backend/progress.js';
import type { BackendName } from '../backend/settings.js';
import { printable } from '../core/printable.js';

/** What a command found: fields for programs, and lines for people. */
export interface Summary {
  json: Record<string, unknown>;
  lines: string[];
}

/** About how many cells of a terminal the text fills: none for an accent, two for an ideograph. */
function widthOf(text: string): number {
  const wide = /[\p{Ideographic}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{EPres}]/gu;
  return text.normalize().replace(/\p{M}/gu, '').replace(wide, '  ').length;
}

/** Lines of aligned columns. Those from `firstNumeric` on are set to the right. */
export function aligned(rows: (string | number)[][], firstNumeric = Infinity): string[] {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell))));
  const widths = cells[0].map((_, k) =>
    cells.reduce((most, row) => Math.max(most, widthOf(row[k])), 0),
  );
  const pad = (cell: string, k: number): string => {
    const gap = ' '.repeat(widths[k] - widthOf(cell));
    return k < firstNumeric ? cell + gap : gap + cell;
  };
  return cells.map((row) => row.map(pad).join('  ').trimEnd());
}

/** One run of a command: its signal, its progress bar and its two output streams. */
export class Session {
  readonly signal: AbortSignal;
  readonly json: boolean;
  /** Pass these to every call of the library. */
  readonly call: CallOptions;
  readonly #quiet: boolean;
  #bar: SingleBar | undefined;

  constructor(
    signal: AbortSignal,
    flags: { json?: boolean; quiet?: boolean; backend?: BackendName },
  ) {
    this.signal = signal;
    this.json = flags.json ?? false;
    this.#quiet = flags.quiet ?? false;
    const showsBar = process.stderr.isTTY && !this.#quiet && process.env.TERM !== 'dumb';
    this.call = {
      signal,
      backend: flags.backend,
      onProgress: showsBar ? this.#show.bind(this) : undefined,
    };
  }

  /** Tells the user something on standard error. */
  note(text: string): void {
    this.clearBar();
    if (!this.#quiet) process.stderr.write(`${printable(text)}\n`);
  }

  /** Writes to standard output, and waits until it is taken. JSON's meaning survives the escapes. */
  async write(text: string): Promise<void> {
    this.clearBar();
    this.signal.throwIfAborted();
    await new Promise<void>((resolve, reject) =>
      process.stdout.write(printable(text, '\n\t'), (error) => {
        if (error) reject(error);
        else resolve();
      }),
    );
  }

  print({ json, lines }: Summary): Promise<void> {
    const text = this.json ? [JSON.stringify(json)] : lines.map((line) => printable(line));
    return this.write(`${text.join('\n')}\n`);
  }

  clearBar(): void {
    this.#bar?.stop();
    this.#bar = undefined;
  }

  #show({ stage, fraction }: Progress): void {
    if (!this.#bar) {
      const format = '{bar} {percentage}% {stage}';
      const look = { barsize: 30, barCompleteChar: '█', barIncompleteChar: '░' };
      this.#bar = new SingleBar({ format, ...look, clearOnComplete: true, linewrap: true });
      this.#bar.start(1, fraction, { stage });
    }
    this.#bar.update(fraction, { stage });
  }
}

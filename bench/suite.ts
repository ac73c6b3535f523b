/** What the command line asked for. */
export interface BenchOptions {
  /** Add the slow rows. */
  full: boolean;
  /** Shrink everything, to check only that the benchmark runs. */
  smoke: boolean;
  /** Rows, columns and classes, for the suites that take a shape. */
  shape?: [number, number, number];
  /** Only the workloads whose name contains this. */
  only?: string;
}

export type Row = Record<string, string | number>;

/** A column of a table, summed up as one line of docs/performance.md: its least and greatest value. */
export interface Highlight {
  what: string;
  column: string;
  /** Follows each number, as in `'×'` or `' ms'`. */
  unit: string;
  /** Default: all of the table's. */
  rows?: Row[];
  atLeast?: number;
  atMost?: number;
}

/** How one method did on the held-out rows of one public set. */
export interface Outcome {
  kind: 'tables' | 'curves' | 'texts' | 'measurements';
  set: string;
  method: string;
  /** For a measurement, R². */
  accuracy: number;
  logLoss?: number;
  seconds: number;
}

export interface Table {
  title: string;
  rows: Row[];
  highlights?: Highlight[];
  /** Of each set, ours comes first. */
  outcomes?: Outcome[];
}

/** Each file in suites/ exports one of these as `suite`, and goes by the file's name. */
export interface Suite {
  /** Runs only with --full, or when named. */
  slow?: boolean;
  /** Runs only when named: it serves work on the kernels or the planner. */
  internal?: boolean;
  run(options: BenchOptions): Promise<Table[]>;
}

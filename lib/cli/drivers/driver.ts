import type { Label } from '../../core/labels.js';
import type { ModelInputs } from '../../files/read-job.js';
import type { Flags, Values } from '../../methods/flags.js';
import type { Page } from '../../report/page.js';
import type { Model } from '../../store/kinds.js';
import type { LoadedData } from '../data.js';
import { UsageError } from '../flags.js';
import type { Rows } from '../rows.js';
import type { Session, Summary } from '../session.js';

/** What a task works on. `options` are the values of its own flags, or of the command's. */
export interface Work {
  data: LoadedData;
  options: Values;
  session: Session;
}

export interface Findings extends Summary {
  /** Why the figures may mislead. */
  warnings: string[];
  /** What was said of each row, for --predictions. */
  rows: () => Rows;
  /** Called only for --report. It imports the plotting code itself. */
  page: () => Promise<Page>;
}

/** What the commands that load a model need of its kind. */
export interface ModelUse<Trained extends Model> {
  /** Layout flags that it implies, such as `multiLabel`. */
  reads?: Values;
  describe(model: Trained): Summary;
  inputs(model: Trained): Omit<ModelInputs, 'layout'> & { classes?: readonly Label[] };
  /** `options.probabilities` asks for scores too. */
  predict(model: Trained, work: Work): Promise<Rows>;
  transform?(model: Trained, work: Work): Promise<Rows>;
  evaluate(model: Trained, work: Work): Promise<Findings>;
}

/** How the command runs a task. There is one way for each kind of target. */
export interface Driver<Trained extends Model> extends ModelUse<Trained> {
  /** Further options of `crossValidate`. */
  validationFlags: Flags;
  /** Whether `crossValidate` can leave a huge matrix on disk. */
  validatesOnDisk?(options: Values): boolean;
  /** Throws for bad options, before any data is read. */
  check(options: Values): void;
  train(work: Work): Promise<{ model: Trained; page: Findings['page'] }>;
  crossValidate(work: Work): Promise<Findings>;
}

export function noTransform({ kind }: { kind: string }): UsageError {
  return new UsageError(`A model of the kind ${kind} has no transform. Use predict.`);
}

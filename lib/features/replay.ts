// A model's stages on new samples, a block of rows at a time.
import type { Backend } from '../backend/backend.js';
import { blameInfinity } from '../backend/inspect.js';
import { call, type Plan } from '../backend/kernel.js';
import { findNonFinite } from '../backend/kernels/inspection.js';
import { argumentError } from '../core/errors.js';
import { requireWidth } from '../core/input.js';
import { countingUp, type Data, isSparse, Reusable, rowsBetween } from '../core/matrix.js';
import { eachIndex } from '../core/steps.js';
import { isRecordTable } from '../data/records/table.js';
import { formOf, readGappyMatrix, type SampleForm } from '../data/row-forms.js';
import { eachRowBlock } from '../operator/blocks.js';
import type { ExternalMatrix } from '../operator/external.js';
import type { Paneled } from '../operator/panels.js';
import { type View, viewDense, viewSparse } from '../operator/view.js';
import { originOf } from './columns.js';
import { passesOf, viewOf } from './passes.js';
import { stageKinds } from './registry.js';
import type { LearntStage } from './stage.js';

/**
 * Takes a block of rows after all stages, and the number of its first row. `given` holds those rows
 * before the stages, unless they are dense and were seen to have no gap.
 */
export type BlockUse = (features: Data, first: number, given: Data | undefined) => Plan<void>;

/** Gives undefined if a value is not finite. */
type BlockPass = (x: Data, memory: Reusable) => Plan<Data | undefined>;

const sampleOfForm: Record<SampleForm, string> = { texts: 'a string', objects: 'an object' };

// The most numbers in a block at any stage: few enough for a large cache.
const blockEntries = 2 ** 21;

function* hasInfinity({ data: values }: Data): Plan<boolean> {
  if ((yield* call(findNonFinite, { values })) < 0) return false;
  let found = false;
  yield* eachIndex(values.length, 2, (at) => (found ||= Math.abs(values[at]) === Infinity));
  return found;
}

function blockPass(pass: LearntStage[]): BlockPass {
  const [{ name, learnt }] = pass;
  const replay = stageKinds[name].replay?.(learnt);
  if (replay && stageKinds[name].derives) {
    return function* (x) {
      return (yield* hasInfinity(x)) ? undefined : yield* replay(x);
    };
  }
  let view: View | undefined;
  return (
    replay ??
    function* (x, memory) {
      view ??= viewOf(pass, x.cols);
      if (isSparse(x)) {
        const out = yield* viewSparse(x, view, countingUp(x.rows));
        return (yield* call(findNonFinite, { values: out.data })) < 0 ? out : undefined;
      }
      const out = memory.shaped(x.rows, x.cols);
      return (yield* viewDense(x, view, out)) ? out : undefined;
    }
  );
}

/** The same pass with nothing to put in a gap, so that it fails on one. That finds gaps at no cost to rows without. */
function withoutFill(pass: LearntStage[] | undefined): BlockPass | undefined {
  if (!pass || stageKinds[pass[0].name].slot !== 'fill') return undefined;
  return blockPass(pass.with(0, { ...pass[0], learnt: {} }));
}

export class Replay {
  readonly #cols: number;
  readonly #widest: number;
  readonly #form: SampleForm | undefined;
  readonly #takesMatrix: boolean;
  readonly #read: ((X: readonly unknown[]) => Plan<Data>) | undefined;
  readonly #passes: BlockPass[];
  readonly #firstPassUnfilled: BlockPass | undefined;

  /** `cols` is the width of a sample as a row of numbers, and `outputs` that of what a block is made into. */
  constructor(stages: readonly LearntStage[], cols: number, outputs: number) {
    const { reads } = stageKinds[stages[0].name];
    const widths = stages.map(({ name, learnt }) => {
      const kind = stageKinds[name];
      return Math.max(kind.width?.(learnt) ?? 0, kind.derives ? cols : 0);
    });
    this.#cols = cols;
    this.#widest = Math.max(outputs, ...widths);
    this.#form = reads?.form;
    const { isText, isMixed = false } = originOf(stages);
    this.#takesMatrix = !isText && !isMixed;
    this.#read = reads?.reader(stages[0].learnt);
    const passes = passesOf(stages.slice(reads ? 1 : 0));
    this.#passes = passes.map(blockPass);
    this.#firstPassUnfilled = withoutFill(passes.at(0));
  }

  /** Checks a user's samples, and makes them a matrix. */
  *read(X: unknown): Plan<Data> {
    const [form, own] = [formOf(X), this.#form];
    // For a model that takes no matrix, a missing first sample can only be a missing one of its own form.
    const lacksFirst =
      !this.#takesMatrix && Array.isArray(X) && X.length > 0 && (X[0] ?? null) === null;
    if (this.#read && (form === own || lacksFirst || (own === 'objects' && isRecordTable(X))))
      return yield* this.#read(X as unknown[]);
    if (own === 'objects' && !this.#takesMatrix && !Array.isArray(X)) {
      const remedy = 'For one sample, pass [object].';
      throw argumentError('X', 'a list of objects, as in training', X, remedy);
    }
    if (this.#takesMatrix ? !form : !Array.isArray(X) || X.length === 0)
      return yield* readGappyMatrix(X);
    const forms = [this.#takesMatrix && 'a row of numbers', own && sampleOfForm[own]];
    const trainedOn = forms.filter(Boolean).join(' or ');
    throw argumentError('X[0]', `${trainedOn}, as in training`, (X as unknown[])[0]);
  }

  *eachBlock(x: Data, use: BlockUse): Plan<void> {
    requireWidth(x, this.#cols, 'X');
    const step = Math.ceil(blockEntries / Math.max(isSparse(x) ? 0 : x.cols, this.#widest));
    const memory = this.#passes.map(() => new Reusable());
    for (let first = 0; first < x.rows; first += step) {
      const given = rowsBetween(x, first, Math.min(x.rows, first + step));
      const unfilled = isSparse(given) ? undefined : this.#firstPassUnfilled;
      const gapless = unfilled && (yield* unfilled(given, memory[0]));
      let block = gapless ?? given;
      for (let k = gapless ? 1 : 0; k < this.#passes.length; k++)
        block = (yield* this.#passes[k](block, memory[k])) ?? (yield* blameInfinity(x, 'X'));
      yield* use(block, first, gapless ? undefined : given);
    }
  }

  async eachBlockOnDisk(
    backend: Backend,
    x: ExternalMatrix & Paneled,
    use: BlockUse,
  ): Promise<void> {
    await eachRowBlock(backend, x, (block) =>
      backend.perform(
        this.eachBlock(block.x, (features, first, given) =>
          use(features, block.first + first, given),
        ),
      ),
    );
  }
}

import { copyOf } from '../backend/algebra.js';
import type { Backend } from '../backend/backend.js';
import { overflowError } from '../backend/inspect.js';
import type { Moments } from '../backend/kernels/dense-gram.js';
import { centerGram, mirror } from '../backend/kernels/elementwise.js';
import type { Matrix } from '../core/matrix.js';
import type { SketchSpec } from '../sketch/spec.js';
import { DenseBase } from './dense-base.js';
import type { DataOperator, DenseStorage, RowReader } from './operator.js';
import { eachPanel, type Paneled } from './panels.js';
import type { Pass, PassResult } from './pass.js';

export function isPaneled<X extends object>(x: X): x is X & Paneled {
  return 'withPanels' in x;
}

/** A dense matrix that stays in files, and is read in pieces on every pass. */
export abstract class ExternalMatrix {
  readonly external = true;
  abstract readonly rows: number;
  abstract readonly cols: number;
  /** @internal */
  abstract readonly itemBytes: number;

  /** @internal The memory that a pass takes beyond its result. */
  abstract bufferBytes(): number;

  /** @internal */
  abstract runPass(backend: Backend, pass: Pass): Promise<PassResult>;

  /** @internal For a result that is not finite: names the value to blame, or else the overflow. */
  async blameNonFinite(backend: Backend): Promise<never> {
    await this.runPass(backend, { kind: 'inspect' });
    throw overflowError('X');
  }
}

/** The operator of a file, or of shards. Every method is one pass. */
export class ExternalOperator extends DenseBase<ExternalMatrix> implements DataOperator {
  readonly storage: DenseStorage = {
    kind: 'dense',
    itemBytes: this.x.itemBytes,
    hasWholeGram: this.isWholeGram(this.x.itemBytes),
    bufferBytes: this.x.bufferBytes(),
    roughRowGram: ({ size, ...how }) => this.#gram({ ...how, share: size / this.cols }),
    byRows: this.#readerOfPanels(),
  };

  rowEnergy(): number | undefined {
    return this.standardized ? this.cols : undefined;
  }

  rowGram(): Promise<Matrix> {
    return this.#gram();
  }

  async #gram(rough?: Pass['rough']): Promise<Matrix> {
    const center = this.centered;
    const gathers = this.gramGathersMoments;
    const scale = gathers ? undefined : (await this.statistics()).scale;
    const result = await this.x.runPass(this.backend, { kind: 'rowGram', scale, center, rough });
    if (gathers) await this.keep(result);
    await this.backend.run(mirror, { m: result.byRow });
    if (center) await this.backend.run(centerGram, { m: result.byRow });
    return result.byRow;
  }

  async columnGram(): Promise<Matrix> {
    const { byColumn } = await this.#pass({ kind: 'columnGram' });
    await this.backend.run(mirror, { m: byColumn });
    return byColumn;
  }

  async sketched(sketch: SketchSpec): Promise<Matrix> {
    return (await this.#pass({ kind: 'sketch', sketch })).byRow;
  }

  async times(operand: Matrix): Promise<Matrix> {
    return (await this.#pass({ kind: 'times', operand })).byRow;
  }

  async transposeTimes(operand: Matrix): Promise<Matrix> {
    return (await this.#pass({ kind: 'transposeTimes', operand })).byColumn;
  }

  async sweep(
    operand: Matrix,
    { out, projection }: { out?: Matrix; projection?: Matrix } = {},
  ): Promise<Matrix> {
    const { byRow, byColumn } = await this.#pass({
      kind: 'sweep',
      operand,
      project: projection !== undefined,
    });
    if (projection) await copyOf(this.backend, byColumn, projection);
    return out ? copyOf(this.backend, byRow, out) : byRow;
  }

  protected readMoments(): Promise<Moments> {
    return this.x.runPass(this.backend, { kind: 'moments' });
  }

  protected blame(): Promise<never> {
    return this.x.blameNonFinite(this.backend);
  }

  #readerOfPanels(): RowReader | undefined {
    const { backend, x } = this;
    if (!isPaneled(x)) return undefined;
    return this.rowReader((visit) =>
      x.withPanels(backend, (reader) =>
        eachPanel(backend, reader, 'columnGram', (rows, { top }) => visit(rows, top)),
      ),
    );
  }

  async #pass(pass: Pass): Promise<PassResult> {
    return this.x.runPass(this.backend, { ...pass, ...(await this.shiftAndScale()) });
  }
}

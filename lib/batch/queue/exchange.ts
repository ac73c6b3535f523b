// Passes and their results as files, in the checksummed container of the model format.
import type { Backend } from '../../backend/backend.js';
import * as is from '../../core/checks.js';
import type { Matrix } from '../../core/matrix.js';
import { type Check, check, type Checked, type Checks, readOptions } from '../../core/options.js';
import { writeAtomically } from '../../files/atomic-write.js';
import { readContainerFile } from '../../files/container-file.js';
import { badFile, explainSystemError } from '../../files/file-errors.js';
import { type Extent, type Pass, passKinds, type PassResult } from '../../operator/pass.js';
import { checkSketchOptions, type SketchSpec } from '../../sketch/spec.js';
import { type ModelParts, tensorsOf } from '../../store/codec.js';
import { ModelFault, pack, parseJson, type Tensor, unpack } from '../../store/container.js';

async function write(
  backend: Backend,
  path: string,
  fields: object,
  parts: ModelParts['tensors'],
): Promise<void> {
  const metadata = { kind: 'pass', fields: JSON.stringify(fields) };
  const pieces = await backend.perform(pack({ metadata, tensors: tensorsOf(parts) }));
  await writeAtomically(path, pieces, backend.signal);
}

export function mismatchedFile(path: string): Error {
  return badFile(
    path,
    'it is damaged, or does not match its shard. Check the shared storage, and that all machines run one version.',
  );
}

interface Contents {
  fields: object;
  tensors: Map<string, Tensor>;
  /** Gives a part if it is there, and throws unless it has that many rows. */
  matrix: (name: string, rows: number) => Matrix | undefined;
}

async function read(backend: Backend, path: string): Promise<Contents> {
  try {
    const { metadata, tensors } = await backend.perform(
      unpack(await readContainerFile(path, backend.signal)),
    );
    const matrix = (name: string, rows: number): Matrix | undefined => {
      const tensor = tensors.get(name);
      if (!tensor) return undefined;
      if (
        tensor.shape.length > 2 ||
        tensor.shape[0] !== rows ||
        !(tensor.data instanceof Float64Array)
      )
        throw mismatchedFile(path);
      return { rows, cols: tensor.shape.at(1) ?? 1, data: tensor.data };
    };
    return { fields: parseJson(metadata.fields, 'description'), tensors, matrix };
  } catch (error) {
    throw error instanceof ModelFault
      ? mismatchedFile(path)
      : explainSystemError(error, 'read', path);
  }
}

/** The labels of a shard of rows, as places among all the classes. */
export function writeCodes(backend: Backend, path: string, codes: Int32Array): Promise<void> {
  return write(backend, path, {}, { codes });
}

export async function readCodes(backend: Backend, path: string, rows: number): Promise<Int32Array> {
  const codes = (await read(backend, path)).tensors.get('codes')?.data;
  if (codes instanceof Int32Array && codes.length === rows) return codes;
  throw mismatchedFile(path);
}

export function writePass(
  backend: Backend,
  path: string,
  { mean, scale, operand, ...fields }: Pass,
): Promise<void> {
  const sketch = fields.sketch && { ...fields.sketch, probabilities: undefined };
  return write(
    backend,
    path,
    { ...fields, sketch },
    { mean, scale, operand, probabilities: fields.sketch?.probabilities },
  );
}

const count = is.integerBetween(0);

/** An object with these fields and no others, which a worker of another release would pass over. */
function exactly<C extends Checks>(checks: C): Check<Required<Checked<C>>> {
  return (value, name) => is.fieldsOf(checks)(readOptions(value, checks, name), name);
}

const sketchKind: Check<SketchSpec['kind']> = (kind, name) =>
  kind === 'sampling' ? kind : checkSketchOptions({ kind }, name).kind;
const passChecks = {
  kind: is.oneOf(...passKinds),
  center: is.trueOrFalse,
  project: is.trueOrFalse,
  firstColumn: count,
  sketch: exactly({
    kind: sketchKind,
    dimension: is.integerBetween(1),
    size: is.integerBetween(1),
    seed: is.seedNumber,
    draw: count,
  }),
  rough: exactly({
    share: is.numberWhere('above 0 and at most 1', (share) => share > 0 && share <= 1),
    bits: check('8 or 16', (bits) => bits === 8 || bits === 16),
    signs: exactly({ seed: is.seedNumber, stream: count, draw: count }),
  }),
};

export async function readPass(
  backend: Backend,
  path: string,
  { rows, cols }: Extent,
): Promise<Pass> {
  const { fields, matrix } = await read(backend, path);
  const { sketch, ...pass } = readOptions(fields, passChecks, 'pass');
  return {
    ...pass,
    kind: passChecks.kind(pass.kind, 'pass.kind'),
    mean: matrix('mean', cols)?.data,
    scale: matrix('scale', cols)?.data,
    operand: matrix('operand', pass.kind === 'times' ? cols : rows),
    sketch: sketch && { ...sketch, probabilities: matrix('probabilities', sketch.dimension)?.data },
  };
}

export function writeResult(backend: Backend, path: string, result: PassResult): Promise<void> {
  return write(backend, path, {}, { ...result });
}

export async function readResult(
  backend: Backend,
  path: string,
  { rows, cols }: Extent,
  withMoments: boolean,
): Promise<PassResult> {
  const { matrix } = await read(backend, path);
  const part = (name: string, size: number): Matrix => {
    const found = matrix(name, size);
    if (!found) throw badFile(path, `it lacks ${name}. Check that all machines run one version.`);
    return found;
  };
  const [means, variances] = ['means', 'variances'].map(
    (name) => part(name, withMoments ? cols : 0).data,
  );
  return { byRow: part('byRow', rows), byColumn: part('byColumn', cols), means, variances };
}

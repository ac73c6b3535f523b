import { describe } from '../../core/errors.js';
import { allocate, type FloatData } from '../../core/matrix.js';
import { listNames } from '../../core/printable.js';
import { spansEntries } from '../../core/soundness.js';
import { inChunks, type Steps } from '../../core/steps.js';
import { badFile, option, requireRoomToRead } from '../file-errors.js';
import { labelIn, listed, withLabels } from '../layout/label-values.js';
import { requireLabelForEachRow } from '../layout/sample-sheet.js';
import { weightsIn } from '../layout/weight-values.js';
import type { Contents, ReadJob } from '../read-job.js';
import { transposed } from '../rearrange.js';
import { type Source, wholeOf } from '../source.js';
import { asIndices, chooseArray, chooseLabelArray } from './arrays.js';
import { type Element, MatFile, type Variable } from './mat-elements.js';
import { decodeNpyNumbers } from './npy-values.js';
import { firstInfinite } from './npy.js';

const sizeOf = ({ shape }: Variable): number => shape.reduce((product, size) => product * size, 1);

function* numbersIn(file: MatFile, element: Element | undefined): Steps<Float64Array> {
  const type = file.numberType(element);
  const { count, itemBytes } = type;
  requireRoomToRead(file.name, 8 * count);
  const numbers = allocate(Float64Array, count);
  yield* inChunks(count, 4, (begin, end) => {
    const run = numbers.subarray(begin, end);
    if (element)
      decodeNpyNumbers(type, element.bytes.subarray(begin * itemBytes, end * itemBytes), run);
    const infinite = firstInfinite(run);
    if (infinite >= 0)
      throw badFile(
        file.name,
        `a value is infinite: number ${begin + infinite + 1} of an array of ${count}. Replace it with a number, or with NaN for a gap.`,
      );
  });
  return numbers;
}

/** MATLAB stores by column, so its bytes are the transpose, row by row. */
function* transposeOf(file: MatFile, variable: Variable): Steps<FloatData> {
  const { name, kind, shape, parts } = variable;
  if (!['numeric', 'sparse'].includes(kind) || shape.length !== 2)
    throw badFile(
      file.name,
      `${describe(name)} is not a real matrix of two dimensions. Reshape it, or name another with ${option('array')}.`,
    );
  const [cols, rows] = shape;
  const values = yield* numbersIn(file, parts.at(kind === 'sparse' ? 2 : 0));
  if (kind === 'numeric') {
    if (values.length !== rows * cols)
      throw file.damaged(`${name} does not have ${cols}×${rows} values`);
    return { rows, cols, data: values };
  }
  const indptr = yield* asIndices(yield* numbersIn(file, parts[1]), values.length);
  // There may be room for more entries than are used.
  const stored = indptr?.at(-1) ?? 0;
  const indices = yield* asIndices(
    (yield* numbersIn(file, parts[0])).subarray(0, stored),
    cols - 1,
  );
  if (
    indptr?.length !== rows + 1 ||
    indices?.length !== stored ||
    !(yield* spansEntries(indptr, stored))
  )
    throw file.damaged(`the indices of ${name} are wrong`);
  return { rows, cols, indptr, indices, data: values.subarray(0, stored) };
}

/** The rows of a matrix of characters. */
function* wordsOf(file: MatFile, variable: Variable): Steps<string[]> {
  const [rows] = variable.shape;
  if (sizeOf(variable) === 0) return [''];
  const utf8 = file.utf8Of(variable.parts.at(0));
  const letters =
    utf8 === undefined
      ? Array.from(yield* numbersIn(file, variable.parts.at(0)), (code) =>
          String.fromCharCode(code),
        )
      : Array.from(utf8);
  if (rows === 1) return [letters.join('').trim()];
  if (letters.length !== sizeOf(variable)) throw file.damaged('characters are missing');
  const wordAt = (i: number): string =>
    Array.from({ length: letters.length / rows }, (_, j) => letters[j * rows + i])
      .join('')
      .trim();
  return yield* listed(rows, wordAt);
}

/** A vector of numbers, a matrix of characters, or a cell array of words. */
function* labelCells(file: MatFile, variable: Variable, isInCell = false): Steps<string[]> {
  const { name, kind, shape, parts } = variable;
  if (kind === 'char') return yield* wordsOf(file, variable);
  const isList = shape.includes(sizeOf(variable));
  if (kind === 'numeric' && isList) return Array.from(yield* numbersIn(file, parts.at(0)), String);
  if (kind !== 'cell' || !isList || isInCell)
    throw badFile(
      file.name,
      `the labels in ${describe(name)} are not one list of numbers or words. Save them as one (cellstr converts a string or categorical array), or name another with ${option('label')}.`,
    );
  const cells: string[] = [];
  for (const part of parts)
    cells.push((yield* labelCells(file, { ...file.variable(part), name }, true)).join(' '));
  return cells;
}

function* contentsOf(
  file: MatFile,
  variables: Map<string, Variable>,
  job: ReadJob,
): Steps<Contents> {
  const { options, notes } = job;
  const names = [...variables.keys()];
  const named = (name: string): Variable => {
    const variable = variables.get(name);
    if (variable) return variable;
    throw badFile(file.name, `there is no variable ${describe(name)}. It has ${listNames(names)}.`);
  };
  const numeric = [...variables.values()].filter(
    ({ kind }) => kind === 'numeric' || kind === 'sparse',
  );
  const matrices = numeric.filter(
    ({ shape }) => numeric.length === 1 || shape.every((size) => size > 1),
  );
  const matrix = chooseArray(
    file.name,
    names,
    matrices.map(({ name }) => name),
    job,
  );
  const stored = yield* transposeOf(file, named(matrix));
  const labelArray = chooseLabelArray(names, matrix, job);
  const cells = labelArray === undefined ? undefined : yield* labelCells(file, named(labelArray));
  const isOneAColumn = cells?.length === stored.rows && stored.rows !== stored.cols;
  if (isOneAColumn && options.transpose === undefined)
    notes.push('There is a label for each column, so each row of the matrix is a feature.');
  const transpose = options.transpose ?? isOneAColumn;
  const X = transpose ? stored : yield* transposed(stored);
  const weightsName = options.weights?.toString();
  const weights =
    weightsName === undefined
      ? undefined
      : yield* weightsIn(
          yield* labelCells(file, named(weightsName)),
          `${file.name}, ${weightsName}`,
          job,
        );
  const contents = { X, weights, layout: transpose ? { transpose } : {} };
  if (!cells) return contents;
  requireLabelForEachRow(cells.length, X.rows, file.name);
  return yield* withLabels(contents, cells.map(labelIn), file.name, job);
}

export async function readMat(source: Source, job: ReadJob): Promise<Contents> {
  const file = new MatFile(source.name, await wholeOf(source.chunks(), source.name));
  const variables = (await file.variables()).filter(({ name }) => name !== '');
  return job.backend.perform(
    contentsOf(file, new Map(variables.map((each) => [each.name, each])), job),
  );
}

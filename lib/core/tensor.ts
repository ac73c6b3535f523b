// Tensors as ONNX Runtime, Transformers.js, ndarray and npyjs hold them.
import { arrayKindOf } from './array-kind.js';
import { argumentError } from './errors.js';
import { isList, isObject } from './options.js';

export function isTensor(value: unknown): value is Record<string, unknown> {
  return (
    isObject(value) && 'data' in value && !('rows' in value) && isList(value.dims ?? value.shape)
  );
}

/** The same memory as `{ rows, cols, data }`, which is still to be checked. */
export function tensorAsMatrix(tensor: Record<string, unknown>, name: string): object {
  const key = tensor.dims ? 'dims' : 'shape';
  const sizes = Array.from(tensor[key] as ArrayLike<unknown>, (size) =>
    typeof size === 'bigint' ? Number(size) : size,
  );
  if (sizes.length !== 2) {
    const remedy =
      sizes.length < 2
        ? `For one sample, give it the ${key} [1, length].`
        : 'Pool or flatten it, so that each sample is one row.';
    throw argumentError(`${name}.${key}.length`, '2', sizes.length, remedy);
  }
  const [rows, cols] = sizes;
  const { data, stride = tensor.strides, offset = 0 } = tensor;
  if (typeof data === 'function')
    throw argumentError(
      `${name}.data`,
      'a typed array',
      data,
      `Pass { data: await ${name}.data(), shape: ${name}.shape }.`,
    );
  refuseRawFloats(tensor, name);
  const isRowMajor =
    !isList(stride) || ((rows === 1 || stride[0] === cols) && (cols === 1 || stride[1] === 1));
  if (!isRowMajor || offset !== 0)
    throw argumentError(
      name,
      'stored row by row, from its start',
      tensor,
      'Pass a contiguous copy of this view.',
    );
  // Strides outrank any flag: the transpose of a view by columns keeps its flag.
  return { rows, cols, data, fortranOrder: !isList(stride) && isByColumns(tensor) };
}

/** Whether a matrix says that its data runs column after column, as that of an array from pandas or R does. */
export function isByColumns(matrix: Record<string, unknown>): boolean {
  const { fortranOrder = matrix.fortran_order, order } = matrix;
  return fortranOrder === true || (typeof order === 'string' && /^(F$|fortran|col)/i.test(order));
}

/** Half floats and smaller ones travel as their bits, which would pass for whole numbers. */
export function refuseRawFloats(matrix: Record<string, unknown>, name: string): void {
  if (!/Int/i.test(arrayKindOf(matrix.data) ?? '')) return;
  for (const key of ['type', 'dtype', 'descr']) {
    const type = matrix[key];
    if (typeof type === 'string' && /float|half|^[<>=|]?(b?fp?\d+|e)$/i.test(type))
      throw argumentError(
        `${name}.${key}`,
        "'float32' or 'float64', with its data in an array of that type",
        type,
        'The data holds the bits of its floats, as whole numbers. Convert the tensor first.',
      );
  }
}

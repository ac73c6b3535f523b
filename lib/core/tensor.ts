// Tensors as ONNX Runtime, Transformers.js and ndarray hold them.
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
  const { data, type = tensor.dtype, stride = tensor.strides, offset = 0 } = tensor;
  if (typeof data === 'function')
    throw argumentError(
      `${name}.data`,
      'a typed array',
      data,
      `Pass { data: await ${name}.data(), shape: ${name}.shape }.`,
    );
  // Half floats travel as their bits, which would pass for whole numbers.
  if (typeof type === 'string' && type.endsWith('float16') && arrayKindOf(data) === 'Uint16Array')
    throw argumentError(
      `${name}.type`,
      "'float32' or 'float64'",
      type,
      'Convert the tensor first.',
    );
  const isRowMajor =
    !isList(stride) || ((rows === 1 || stride[0] === cols) && (cols === 1 || stride[1] === 1));
  if (!isRowMajor || offset !== 0)
    throw argumentError(
      name,
      'stored row by row, from its start',
      tensor,
      'Pass a contiguous copy of this view.',
    );
  return { rows, cols, data };
}

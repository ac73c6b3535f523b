// The values in a page, a few at a time. The library knows the types and the rarer encodings.
import type { ColumnDecoder, DecodedArray, Encoding } from 'hyparquet/src/types.js';
import { Encodings } from 'hyparquet/src/constants.js';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { readDataPage } from 'hyparquet/src/datapage.js';
import { readPlain } from 'hyparquet/src/plain.js';
import type { Leaf } from './schema.js';

/** Gives the next `count` values. */
export type NextValues = (count: number) => DecodedArray;
/** Puts the next `count` values in `out`, from `at` on. */
export type NextNumbers = (out: Float64Array, at: number, count: number) => void;

export const plainEncoding = Encodings.indexOf('PLAIN');

export function usesDictionary(encoding: number): boolean {
  return Encodings.at(encoding)?.endsWith('_DICTIONARY') === true;
}

function decoderOf({ element, path }: Leaf): ColumnDecoder {
  return {
    type: element.type ?? 'BOOLEAN',
    element,
    schemaPath: path,
    pathInSchema: path[path.length - 1].path,
    parsers: DEFAULT_PARSERS,
    codec: 'UNCOMPRESSED',
  };
}

const viewOf = ({ buffer, byteOffset, length }: Uint8Array): DataView =>
  new DataView(buffer, byteOffset, length);

/** `countAll` counts the page's values, for the encodings that are decoded at once. */
export function valuesIn(
  bytes: Uint8Array,
  encoding: number,
  leaf: Leaf,
  countAll: () => number,
): NextValues {
  const decoder = decoderOf(leaf);
  const { type, element } = decoder;
  if (encoding === plainEncoding && type !== 'BOOLEAN') {
    const reader = { view: viewOf(bytes), offset: 0 };
    return (count) => {
      const values = readPlain(reader, type, count, element.type_length);
      if (reader.offset > bytes.length) throw new Error('a page ends too soon');
      return convert(values, decoder);
    };
  }
  const header = { num_values: countAll(), encoding: Encodings[encoding] };
  const levels: Record<`${'definition' | 'repetition'}_level_encoding`, Encoding> = {
    definition_level_encoding: 'RLE',
    repetition_level_encoding: 'RLE',
  };
  // With an empty path the library expects no levels, which are read already.
  const all =
    header.num_values === 0
      ? []
      : readDataPage(bytes, { ...header, ...levels }, { ...decoder, schemaPath: [] }).dataPage;
  let at = 0;
  return (count) => convert(all.slice(at, (at += count)), decoder);
}

const plainSizes: Partial<Record<string, number>> = { DOUBLE: 8, INT64: 8, FLOAT: 4, INT32: 4 };

/** As `valuesIn`, for a leaf of numbers. The usual types make no array and no BigInt on the way. */
export function numbersIn(
  bytes: Uint8Array,
  encoding: number,
  leaf: Leaf,
  countAll: () => number,
): NextNumbers {
  const { type = 'BOOLEAN', converted_type: old, logical_type: logical } = leaf.element;
  const isSigned = logical?.type === 'INTEGER' ? logical.isSigned : !logical;
  const size = plainSizes[type];
  if (encoding !== plainEncoding || !size || !isSigned || (old && !old.startsWith('INT_'))) {
    const next = valuesIn(bytes, encoding, leaf, countAll);
    return (out, at, count) => {
      const values = next(count);
      for (let k = 0; k < count; k++) out[at + k] = Number(values[k]);
    };
  }
  const view = viewOf(bytes);
  let done = 0;
  return (out, at, count) => {
    const end = at + count;
    let from = done;
    done += size * count;
    if (type === 'DOUBLE') for (; at < end; from += 8) out[at++] = view.getFloat64(from, true);
    else if (type === 'FLOAT') for (; at < end; from += 4) out[at++] = view.getFloat32(from, true);
    else if (type === 'INT32') for (; at < end; from += 4) out[at++] = view.getInt32(from, true);
    else
      for (; at < end; from += 8)
        out[at++] = view.getInt32(from + 4, true) * 2 ** 32 + view.getUint32(from, true);
  };
}

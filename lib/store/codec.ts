import * as is from '../core/checks.js';
import { compareLabels, type Label, toLabels } from '../core/labels.js';
import type { FloatArray, Matrix, SparseMatrix } from '../core/matrix.js';
import type { Check } from '../core/options.js';
import { firstNonFinite, spansEntries } from '../core/soundness.js';
import { finish } from '../core/steps.js';
import { arrayKinds, damaged, type Dtype, type Tensor, unknownName } from './container.js';

/** A model as it is stored. A matrix is a tensor, and so is an array. */
export interface ModelParts {
  /** Anything that JSON keeps exactly. */
  fields: Record<string, unknown>;
  tensors: Record<string, Tensor['data'] | Matrix | undefined>;
}

/** How one kind of model is stored. `decode` must check all that prediction relies on. */
export interface Codec<Model extends { kind: string }> {
  kind: Model['kind'];

  /** Default 1. */
  latestVersion?: number;
  /** `version` is the least whose readers get the model right. Default 1. */
  encode(model: Model): ModelParts & { version?: number };
  decode(stored: StoredModel): Model;
}

export function tensorsOf(parts: ModelParts['tensors']): Map<string, Tensor> {
  const tensors = new Map<string, Tensor>();
  for (const [name, part] of Object.entries(parts)) {
    if (!part) continue;
    if ('rows' in part) tensors.set(name, { shape: [part.rows, part.cols], data: part.data });
    else tensors.set(name, { shape: [part.length], data: part });
  }
  return tensors;
}

/** The tensors of a sparse matrix, for `StoredModel.sparse`. */
export function sparseTensors(
  name: string,
  m: SparseMatrix,
  Kind: new (values: FloatArray) => FloatArray = Float64Array,
): ModelParts['tensors'] {
  return {
    [`${name}.data`]: new Kind(m.data),
    [`${name}.indices`]: Int32Array.from(m.indices),
    [`${name}.indptr`]: Int32Array.from(m.indptr),
  };
}

/** Puts a model, or a part of one, inside another under `name`. `StoredModel.part` finds it again. */
export function nested(name: string, { fields, tensors }: ModelParts): ModelParts {
  const renamed = Object.entries(tensors).map(([key, part]) => [`${name}.${key}`, part] as const);
  return { fields: { [name]: fields }, tensors: Object.fromEntries(renamed) };
}

export function joined(...all: ModelParts[]): ModelParts {
  return {
    fields: Object.fromEntries(all.flatMap(({ fields }) => Object.entries(fields))),
    tensors: Object.fromEntries(all.flatMap(({ tensors }) => Object.entries(tensors))),
  };
}

/** A check for a name that decides what the model is. */
export function knownName<Name extends string>(what: string, names: readonly Name[]): Check<Name> {
  return (value, name) => {
    if (names.includes(is.text(value, name) as Name)) return value as Name;
    throw unknownName(what, value);
  };
}

/** A file's parts, handed out only once they are checked. A size that is left out can be any. */
export class StoredModel {
  readonly #fields: Record<string, unknown>;
  readonly #tensors: Map<string, Tensor>;

  constructor(fields: Record<string, unknown>, tensors: Map<string, Tensor>) {
    this.#fields = fields;
    this.#tensors = tensors;
  }

  require(condition: boolean, otherwise: string): void {
    if (!condition) throw damaged(otherwise);
  }

  has(name: string): boolean {
    return this.#tensors.has(name) || this.#fields[name] !== undefined;
  }

  /** Takes any check of lib/core/checks.ts. */
  field<T>(name: string, check: Check<T>): T {
    return check(this.#fields[name], name);
  }

  known<Name extends string>(name: string, names: readonly Name[]): Name {
    return this.field(name, knownName(name, names));
  }

  /** What `nested` stored under `name`. */
  part(name: string): StoredModel {
    const prefix = `${name}.`;
    const own = [...this.#tensors]
      .filter(([key]) => key.startsWith(prefix))
      .map(([key, tensor]) => [key.slice(prefix.length), tensor] as const);
    return new StoredModel(this.field(name, is.anObject), new Map(own));
  }

  /** Sorted and distinct labels. */
  classes(name = 'classes', fewest = 2): Label[] {
    const labels = finish(toLabels(this.#fields[name], name));
    const rising = labels.every((label, k) => k === 0 || compareLabels(labels[k - 1], label) < 0);
    this.require(labels.length >= fewest && rising, `${name} are not enough sorted labels`);
    return labels;
  }

  /** A list of names, if there is one. */
  names(name: string, count: number): string[] | undefined {
    if (!this.has(name)) return undefined;
    const names = this.field(name, is.listOf(is.text));
    this.require(names.length === count, `${name} has the wrong length`);
    return names;
  }

  /** Doubles, which may be infinite or NaN. */
  anyDoubles(name: string, length?: number): Float64Array {
    return this.#tensor(name, 'F64', [length]).data as Float64Array;
  }

  vector(name: string, length?: number): Float64Array {
    return this.#finite(name, this.anyDoubles(name, length));
  }

  positive(name: string, length: number): Float64Array {
    const values = this.vector(name, length);
    if (values.every((value) => value > 0)) return values;
    throw damaged(`one of its ${name} is not positive`);
  }

  matrix(name: string, rows?: number, cols?: number): Matrix {
    const { shape, data } = this.#tensor(name, 'F64', [rows, cols]);
    return { rows: shape[0], cols: shape[1], data: this.#finite(name, data as Float64Array) };
  }

  integers(name: string, length?: number): Int32Array {
    return this.#tensor(name, 'I32', [length]).data as Int32Array;
  }

  /** Whole numbers from 0 up to, but not including, `bound`. */
  indices(name: string, bound: number, length?: number): Int32Array {
    const data = this.integers(name, length);
    const inRange = data.every((index) => index >= 0 && index < bound);
    this.require(inRange, `${name} is out of range`);
    return data;
  }

  sparse(name: string, rows: number, cols: number): SparseMatrix<Float64Array> {
    return this.#withLayout(name, rows, cols, this.vector(`${name}.data`));
  }

  /** `sparse`, for one that is stored in single precision. */
  sparseFloats(name: string, rows: number, cols: number): SparseMatrix<Float32Array> {
    const { data } = this.#tensor(`${name}.data`, 'F32', [undefined]);
    return this.#withLayout(name, rows, cols, this.#finite(name, data as Float32Array));
  }

  #withLayout<Values extends FloatArray>(
    name: string,
    rows: number,
    cols: number,
    data: Values,
  ): SparseMatrix<Values> {
    const indices = this.indices(`${name}.indices`, cols, data.length);
    const indptr = this.indices(`${name}.indptr`, data.length + 1, rows + 1);
    this.require(finish(spansEntries(indptr, data.length)), `${name}.indptr is malformed`);
    return { rows, cols, data, indices, indptr };
  }

  #finite<Values extends FloatArray>(name: string, data: Values): Values {
    this.require(firstNonFinite(data) < 0, `${name} is not finite`);
    return data;
  }

  #tensor(name: string, dtype: Dtype, sizes: (number | undefined)[]): Tensor {
    const tensor = this.#tensors.get(name);
    if (!tensor) throw damaged(`the tensor ${name} is missing`);
    const { shape, data } = tensor;
    const fits = shape.length === sizes.length && shape.every((n, k) => n === (sizes[k] ?? n));
    this.require(fits && data instanceof arrayKinds[dtype], `${name} has the wrong shape or type`);
    return tensor;
  }
}

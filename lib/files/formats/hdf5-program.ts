// What the thread of hdf5-thread.ts runs: it opens one file with h5wasm, and answers each request.
import { parentPort, workerData } from 'node:worker_threads';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Dataset, Group, Metadata } from 'h5wasm/node';
import type {
  Answer,
  Attribute,
  Failure,
  Hdf5Node,
  Request,
  SliceRequest,
} from './hdf5-messages.js';

/** The calls of Emscripten's file system that are replaced here. */
interface FileSystem {
  open: (path: string, ...rest: unknown[]) => unknown;
  write: (stream: unknown, bytes: Int8Array, offset: number, length: number) => number;
  ErrnoError: new (code: number) => Error;
}

const typeClasses = { integer: 0, float: 1, string: 3, compound: 6, enumeration: 8 };
const permissionDenied = 2;
// Deflate, shuffle, checksums and the others that HDF5 itself has are numbered below this.
const firstPluginFilter = 256;

// Spelt out, so that tracers such as @vercel/nft copy the file.
const lzfPlugin = join(dirname(fileURLToPath(import.meta.url)), 'hdf5-plugins/liblzf.so');
const filePath = resolve(workerData as string);
const library = await import('h5wasm/node').catch(() => undefined);
let complaints = '';
let failure: Failure | undefined;
let wholeList: ArrayLike<unknown> = [];
let root: Group | undefined;

async function openFile({ ready, File }: NonNullable<typeof library>): Promise<Group> {
  const hdf5 = await ready;
  while (hdf5.get_plugin_search_paths().length > 0) hdf5.remove_plugin_search_path(0);
  hdf5.insert_plugin_search_path(dirname(lzfPlugin), 0);
  const system = hdf5.FS as unknown as FileSystem;
  const open = system.open.bind(system);
  // A file can name others as the place of its values. Nobody has said that those may be read.
  system.open = (path, ...rest) => {
    if ([filePath, lzfPlugin, dirname(lzfPlugin)].includes(resolve(path)))
      return open(path, ...rest);
    failure ??= { kind: 'other file' };
    throw new system.ErrnoError(permissionDenied);
  };
  // HDF5 prints its errors, and h5wasm then carries on with whatever its buffer held.
  system.write = (_, bytes, offset, length) => {
    complaints += Buffer.from(bytes.buffer, bytes.byteOffset + offset, length).toString();
    return length;
  };
  return new File(filePath, 'r');
}

function holdingOf({ type, enum_type: names }: Metadata): Hdf5Node['holds'] {
  if (type === typeClasses.integer || type === typeClasses.float) return 'numbers';
  if (type === typeClasses.string) return 'texts';
  if (type === typeClasses.compound) return 'records';
  return type === typeClasses.enumeration && names?.members.TRUE === 1 ? 'booleans' : 'other';
}

function fitsFloat32({ type, size }: Metadata): boolean {
  return size <= (type === typeClasses.float ? 4 : 2);
}

function attributesOf(node: Group | Dataset): Hdf5Node['attributes'] {
  const isPlain = (value: unknown): value is string | number =>
    typeof value === 'string' || typeof value === 'number';
  const plain = (value: unknown): Attribute | undefined => {
    if (!library || !(value instanceof library.Reference))
      return Array.isArray(value) ? value.filter(isPlain) : [value].find(isPlain);
    return library.Module.get_referenced_name(node.file_id, value.ref_data, true);
  };
  const read = (name: string): unknown => {
    const value: unknown = node.get_attribute(name, true);
    return name === 'categories' && Array.isArray(value) ? value[0] : value;
  };
  return Object.fromEntries(Object.keys(node.attrs).map((name) => [name, plain(read(name))]));
}

function describeNode(node: Group | Dataset): Hdf5Node {
  const common = { path: node.path, attributes: attributesOf(node) };
  if ('keys' in node) return { ...common, members: node.keys() };
  const { metadata } = node;
  return {
    ...common,
    shape: metadata.shape ?? [],
    holds: holdingOf(metadata),
    fitsFloat32: fitsFloat32(metadata),
    itemBytes: metadata.size,
    fields: metadata.compound_type?.members.map(({ name }) => name),
    chunkRows: metadata.chunks?.[0],
  };
}

/** h5wasm 0.10 corrupts its memory when it reads a part of a list of strings, so the list is read whole. */
function readTexts(array: Dataset, { begin, end, field }: SliceRequest): string[] {
  if (begin === 0) wholeList = array.value as ArrayLike<unknown>;
  const place = array.metadata.compound_type?.members.findIndex(({ name }) => name === field);
  return Array.from({ length: end - begin }, (_, k) => {
    const item = wholeList[begin + k];
    return String(place === undefined ? item : (item as unknown[])[place]);
  });
}

function readNumbers(array: Dataset, { begin, end }: SliceRequest): unknown {
  const slice = array.slice([[begin, end]]);
  if (!(slice instanceof BigInt64Array || slice instanceof BigUint64Array)) return slice;
  const numbers = new Float64Array(slice.length);
  for (let k = 0; k < slice.length; k++) numbers[k] = Number(slice[k]);
  return numbers;
}

function readSlice(array: Dataset, request: SliceRequest): unknown {
  const packer = array.filters.find(({ id }) => id >= firstPluginFilter);
  try {
    return (request.ask === 'texts' ? readTexts : readNumbers)(array, request);
  } finally {
    if (packer && complaints.includes('not registered'))
      failure ??= {
        kind: 'no filter',
        detail: packer.name.split(/[ ;:]/)[0] || `the filter ${packer.id}`,
      };
  }
}

function valueFor(request: Request, file: Group): unknown {
  const node = file.get(request.path);
  if (!node || !('attrs' in node) || !('keys' in node || 'slice' in node))
    throw new Error(`${request.path} is neither a group nor an array`);
  return request.ask === 'node' ? describeNode(node) : readSlice(node as Dataset, request);
}

/** The last line of HDF5's stack of errors that says what went wrong. */
function firstCause(printed: string): string {
  return [...printed.matchAll(/\(\): (.*)/g)].at(-1)?.[1] ?? printed.slice(0, 100);
}

async function answer(request: Request): Promise<Answer> {
  if (!library) return { failure: { kind: 'no library' } };
  let [value, thrown]: [unknown, string] = [undefined, ''];
  try {
    root ??= await openFile(library);
    value = valueFor(request, root);
  } catch (error) {
    thrown = error instanceof Error ? error.message : 'it could not be read';
  }
  if (complaints || thrown)
    failure ??= { kind: 'damaged', detail: firstCause(complaints) || thrown };
  return failure ? { failure } : { value };
}

parentPort?.on('message', (request: Request) => {
  void answer(request).then((reply) => {
    const value = reply.failure ? undefined : reply.value;
    parentPort?.postMessage(reply, ArrayBuffer.isView(value) ? [value.buffer as ArrayBuffer] : []);
  });
});
parentPort?.postMessage({ value: 'ready' } satisfies Answer);

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { encode } from 'fast-png';
import { describe, expect, onTestFinished, test } from 'vitest';
import { setMemoryLimit } from '../../lib/backend/memory.js';
import { configure, FisherSketchError, readDataset } from '../../lib/index.js';
import { readFile } from '../../lib/files/read-file.js';
import { expectFailure } from '../support/engines.js';
import { npy, npz } from '../support/npy.js';
import { mutations, scratch } from '../support/scratch.js';
import {
  hasSharedData,
  loadLibsvm,
  loadMicroarray,
  loadOrl,
  sharedData,
} from '../support/shared-data.js';

const { file, path } = scratch();
const read = (name, contents, options?) => readDataset(file(name, contents), options);

function rowsOf({ rows, cols, data, indptr, indices }) {
  return Array.from({ length: rows }, (_, i) => {
    if (!indptr) return [...data.subarray(i * cols, (i + 1) * cols)];
    const row = new Array(cols).fill(0);
    for (let k = indptr[i]; k < indptr[i + 1]; k++) row[indices[k]] += data[k];
    return row;
  });
}

const X = [
  [1, 0, 2],
  [0, 100, 3],
];
const matrix = npy('<f8', [2, 3], X.flat());
const sparse = (format, data, indices, indptr) => ({
  format: npy('|S3', [], Buffer.from(format)),
  shape: npy('<i8', [2], [2, 3]),
  data: npy('<f8', [4], data),
  indices: npy('<i4', [4], indices),
  indptr: npy('<i4', [indptr.length], indptr),
});
const csr = sparse('csr', [1, 2, 100, 3], [0, 2, 1, 2], [0, 2, 4]);
const libsvm = '# c\n1 qid:3 1:1 3:2 # note\n-1 2:1e2\t3:3\n';
const arffHead =
  "% c\n@relation r\n@attribute 'a b' real\n@attribute b numeric\n@attribute c {2,3}\n";
const arff = `${arffHead}@attribute kind {'x, y',z}\n@data\n1,0,2,'x, y'\n0,100,3,z % c\n`;
const pgm = Buffer.from('P5 # c\n2 1\n255\n\x00\x33', 'latin1');
const png = encode({ width: 2, height: 1, channels: 1, data: Uint8Array.of(255, 51) });

describe('NPY and NPZ', () => {
  const types = ['i1', 'u1', 'i2', 'u2', 'i4', 'u4', 'i8', 'u8', 'f4', 'f8'];
  test.each(types)('%s in each order, byte order and version', async (type) => {
    for (const [order, fortran, version] of [
      ['<', false, 1],
      ['>', false, 2],
      ['>', true, 3],
    ]) {
      const values = fortran ? [1, 0, 0, 100, 2, 3] : X.flat();
      const data = await read('x.npy', npy(order + type, [2, 3], values, { fortran, version }));
      expect(rowsOf(data.X)).toEqual(X);
    }
  });

  test.each([
    ['|b1', '0100', [1, 0]],
    ['>f2', 'c1000001', [-2.5, 2 ** -24]],
    ['<f16', `${'00000000000000a000c0'.padEnd(32, '0')}${'0'.repeat(32)}`, [-2.5, 0]],
  ])('%s', async (type, hex, row) => {
    expect(rowsOf((await read('x', npy(type, [1, 2], Buffer.from(hex, 'hex')))).X)).toEqual([row]);
  });

  test.each([
    ['gzipped NPY', gzipSync(matrix)],
    ['a transposed NPY', npy('<f8', [3, 2], [1, 0, 0, 100, 2, 3]), { transpose: true }],
    ['a stored NPZ', npz({ arr_0: matrix }, 0)],
    ['gzipped NPZ', gzipSync(npz({ a: matrix, b: matrix })), { array: 'b' }],
    ['CSR', npz(csr)],
    ['CSC', npz(sparse('csc', [1, 100, 2, 3], [0, 1, 0, 1], [0, 1, 2, 4]))],
  ])('%s', async (_, bytes, options = {}) => {
    expect(rowsOf((await read('x', bytes, options)).X)).toEqual(X);
  });

  test('labels', async () => {
    const y = npy('<U1', [2], Buffer.from('e900000062000000', 'hex'));
    expect((await read('x', npz({ X: matrix, y }))).y).toEqual(['é', 'b']);
    expect((await read('x', npz({ X: matrix, who: y }), { groups: 'who' })).groups).toEqual([
      'é',
      'b',
    ]);
    const labels = file('y.npy', npy('<i8', [2], [-1, 7]));
    expect((await read('x', matrix, { labels })).y).toEqual([-1, 7]);
  });
});

test('LIBSVM', async () => {
  const data = await read('x.txt', libsvm);
  expect([rowsOf(data.X), data.y]).toEqual([X, [1, -1]]);
  const multi = await read('x.txt', '2,0 0:1 2:2\n 1:100 2:3\n');
  expect([rowsOf(multi.X), rowsOf(multi.Y)]).toEqual([
    X,
    [
      [1, 0, 1],
      [0, 0, 0],
    ],
  ]);
  expect(rowsOf((await read('x', libsvm, { zeroBased: true, cols: 5 })).X)[0]).toEqual([
    0, 1, 0, 2, 0,
  ]);
});

test('ARFF', async () => {
  for (const text of [arff, arff.replace(/@data[^]*/, '@DATA\n{0 1}\n{1 100, 2 3, 3 z}\n')]) {
    const { X: found, y, featureNames } = await read('x', text);
    expect([rowsOf(found), y, featureNames]).toEqual([X, ['x, y', 'z'], ['a b', 'b', 'c']]);
  }
  file('m.xml', '<labels><label name="t"/><label name="a&amp;b"></label></labels>');
  const tags = '@attribute a&b {0,1}\n@attribute t {0,1}\n@data\n1,0,2,1,0\n0,100,3,1,1';
  const { X: found, Y, labelNames } = await read('m-train.arff', arffHead + tags);
  expect([rowsOf(found), rowsOf(Y), labelNames]).toEqual([
    X,
    [
      [1, 0],
      [1, 1],
    ],
    ['a&b', 't'],
  ]);
});

test('pictures', async () => {
  file('p/c10/1.pgm', 'P2\n2 1\n10\n5 10\n');
  file('p/c2/10.png', png);
  file('p/c2/9.pgm.gz', gzipSync(pgm));
  file(
    'p/c10/2.png',
    encode({
      width: 2,
      height: 1,
      channels: 3,
      depth: 16,
      data: Uint16Array.of(65535, 0, 0, 0, 0, 0),
    }),
  );
  const data = await readDataset(path('p'));
  expect(rowsOf(data.X)).toEqual([
    [0, 0.2],
    [1, 0.2],
    [0.5, 1],
    [expect.closeTo(0.299, 12), 0],
  ]);
  expect(data).toMatchObject({ y: ['c2', 'c2', 'c10', 'c10'], image: { width: 2, height: 1 } });
  file('p/c10/3.pgm', 'P2 1 2 9 1 2');
  await expectFailure(readDataset(path('p')), 'BAD_FILE', /3.pgm: the picture is 1×2/);
});

function claimingZip() {
  const bytes = npz({ X: matrix });
  bytes.writeUInt32LE(2 ** 31, bytes.indexOf('PK\x01\x02') + 24);
  return bytes;
}

test.each([
  ['x.npy', npy('|O', [1, 1], Buffer.alloc(8)), 'BAD_FILE', /pickled/],
  ['x.npy', npy('<c16', [1, 1], Buffer.alloc(16)), 'BAD_FILE', /complex/],
  [
    'x.npy',
    npy('<f8', [2, 2], [1, NaN, 1, 1], { fortran: true }),
    'BAD_FILE',
    /row 2, column 1.*NaN/,
  ],
  ['x.npy', npy('<f8', [1e6, 1e6], [1]), 'BAD_FILE', /cut off/],
  ['x.npy', gzipSync(npy('<f8', [1e6, 1e6], [1])), 'BAD_FILE', /cut off/],
  ['x.npy', npy('<f8', [1e10, 1], [1]), 'TOO_LARGE', /limit/],
  ['x.npz', claimingZip(), 'BAD_FILE', /claims/],
  ['x.npz', npz({ X: matrix }, 0).fill(1, 120, 121), 'BAD_FILE', /checksum/],
  ['x.npz', npz({ ...csr, indices: npy('<i4', [4], [0, 3, 1, 2]) }), 'BAD_FILE', /indices/],
  ['x.svm', '1 99999999999:1', 'TOO_LARGE', /line 1, column 3.*limit/],
  ['x.svm', '1 1:1\n2 1:', 'BAD_FILE', /line 2.*cut off/],
  ['x.arff', arff.replace(',z %', ',w %'), 'BAD_FILE', /line 9, column 4.*declared/],
  ['x.pgm', 'P5 99999 99999 255 ', 'TOO_LARGE', /pixels/],
  ['x.png', png.subarray(0, 45), 'BAD_FILE', /cut off/],
])('a bad %s is refused (%#)', (name, contents, code, message) =>
  expectFailure(read(name, contents), code, message),
);

test('reading obeys the signal and the memory limit, and shows progress', async () => {
  const big = file('big.npy', npy('|u1', [1000, 1000], Buffer.alloc(1e6)));
  const fractions = [];
  await readDataset(big, { onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(new Set(fractions).size).toBeGreaterThan(3);
  const stop = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && stop.abort('enough');
  await expect(readDataset(big, { signal: stop.signal, onProgress })).rejects.toBe('enough');
  await expectFailure(readDataset(big, { ignore: 1 }), 'INVALID_ARGUMENT', /does not apply/);
  configure({ memoryLimit: 1e5 });
  await expectFailure(readDataset(big), 'TOO_LARGE', /memoryLimit/);
  await expectFailure(read('big.csv', '0.5,1.5,a\n'.repeat(1e4)), 'TOO_LARGE', /memoryLimit/);
  configure({ memoryLimit: 2 ** 30 });
});

test.each([
  ['m.csv', '# t\nid,a,b,label\ns1,1.5,2,"x"\ns2,3,4e1,y\ns3,5,6,x\n'],
  ['m.npy', matrix],
  ['m.npy.gz', gzipSync(matrix)],
  ['m.npz', npz(csr)],
  ['m.svm', libsvm],
  ['n.arff', arff],
  ['m.pgm', pgm],
  ['m.png', png],
])('a mutated %s gives a result or a coded error', (name, original) =>
  fc.assert(
    fc.asyncProperty(mutations(Buffer.from(original)), async (bytes) => {
      const result = await read(name, bytes).catch((error) => error);
      if (result instanceof FisherSketchError) return;
      if (result instanceof Error) throw result;
      const { rows, cols, data, indices } = result.X;
      expect(data.every(Number.isFinite)).toBe(true);
      expect(indices?.every((j) => j >= 0 && j < cols) ?? data.length === rows * cols).toBe(true);
    }),
    { seed: 1, numRuns: 300 },
  ),
);

describe.skipIf(!hasSharedData)('public files', () => {
  const shared = (name, options?) => readDataset(join(sharedData, name), options);
  const bytes = ({ buffer, byteOffset, byteLength }) => Buffer.from(buffer, byteOffset, byteLength);
  const expectSame = (found, expected) => {
    for (const part of ['data', 'indices', 'indptr'].filter((name) => name in expected))
      expect(bytes(found[part]).equals(bytes(expected[part]))).toBe(true);
  };

  test('agree with independent loaders', async () => {
    expectSame((await shared('orl')).X, loadOrl().X);
    expectSame(
      (await shared('text/reuters.test.svm.gz')).X,
      loadLibsvm('reuters.test.svm.gz', 8315).X,
    );
    const labels = join(sharedData, 'microarray/nakayama.y.txt');
    const [found, expected] = [
      await shared('microarray/nakayama.X.npy', { labels }),
      loadMicroarray('nakayama'),
    ];
    expectSame(found.X, expected.X);
    expect(found.y).toEqual(expected.y);
  });

  test('from Mulan have their published sizes', async () => {
    const bibtex = await shared('multilabel/bibtex-test.arff');
    expect([bibtex.X.rows, bibtex.X.cols, bibtex.Y.cols]).toEqual([2515, 1836, 159]);
    const [a, b] = [
      await shared('multilabel/Corel5k-test.arff'),
      await shared('multilabel/Corel5k-test-sparse.arff'),
    ];
    expect([rowsOf(a.X), rowsOf(a.Y)].join()).toBe([rowsOf(b.X), rowsOf(b.Y)].join());
  });

  const outcomes = {
    iris: [150, 4],
    missing: [2, 1],
    nodata: /no rows/,
    quoted_nominal: [6, 1],
    quoted_nominal_spaces: [6, 1],
    test1: [1, 4],
    test2: /5 cells.*10 columns/,
    test3: /unknown type/,
    test4: [3, 4],
    test5: [3, 4],
    test6: [3, 4],
    test7: /is a date/,
    test8: /is a date/,
    test9: /is relational/,
    test10: /is relational/,
    test11: [3, 4],
    carex_18_data: /several arrays/,
    carex_6_data: /several arrays/,
    csc_py2: [1, 1],
    csc_py3: [1, 1],
    python3: /two dimensions/,
    win64python2: /two dimensions/,
    rel_breitwigner_pdf_sample_data_ROOT: [1203, 4],
    svmlight_classification: [6, 21],
    svmlight_invalid: /"python" is not a number/,
    svmlight_invalid_order: /must rise/,
    svmlight_multilabel: [4, 20],
  };
  test.each(Object.entries(outcomes))('%s', async (stem, outcome) => {
    const all = readdirSync(join(sharedData, 'formats'), { recursive: true });
    const reading = shared(`formats/${all.find((name) => name.includes(`/${stem}.`))}`);
    if (outcome instanceof RegExp) return expectFailure(reading, 'BAD_FILE', outcome);
    expect((await reading).X).toMatchObject({ rows: outcome[0], cols: outcome[1] });
  });
});

test('the parts of a split are not taken for classes', () => {
  for (const part of ['train/cat', 'train/dog', 'test/cat']) file(`split/${part}/1.pgm`, pgm);
  return expectFailure(readDataset(path('split')), 'BAD_FILE', /parts of a split/);
});

test('an NPZ file cannot stay on disk, so one beyond the memory limit is too large', async () => {
  const big = file('big.npz', npz({ X: npy('<f8', [100, 2000], Buffer.alloc(16e5)) }));
  configure({ memoryLimit: 1e6 });
  onTestFinished(() => setMemoryLimit(undefined));
  await expectFailure(readFile(big, {}, { mayStayOnDisk: true }), 'TOO_LARGE', /big.npz/);
});

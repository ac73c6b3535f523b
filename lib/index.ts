// The package in Node.js. An export that needs no file system belongs in portable.ts.
export * from './portable.js';

export { loadModel, saveModel } from './files/model-file.js';
export type { ColumnName, ReadOptions } from './files/read-options.js';
export type { Dataset } from './files/dataset.js';
export type { DatasetFormat } from './files/formats/names.js';
export { readDataset } from './files/read-dataset.js';
export { type FileMatrix, openMatrix } from './files/open-matrix.js';

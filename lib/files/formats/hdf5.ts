// The two kinds of HDF5 file that are read: AnnData's, and Cell Ranger's.
import { badFile } from '../file-errors.js';
import type { Contents, ReadJob } from '../read-job.js';
import type { Source } from '../source.js';
import { readAnnData } from './anndata.js';
import { findCountGroups, readCellRanger } from './cell-ranger.js';
import { Hdf5File } from './hdf5-file.js';
import { withHdf5Thread } from './hdf5-thread.js';

export async function readHdf5(source: Source, job: ReadJob): Promise<Contents> {
  return withHdf5Thread(source, job.backend.signal, async (ask) => {
    const file = new Hdf5File(source.name, ask, job);
    const root = await file.nodeAt('/');
    // A file of several modalities (h5mu) has these two as well, and no matrix of its own.
    const has = (name: string): boolean => root.members?.includes(name) ?? false;
    if (has('obs') && has('var') && !has('mod')) return readAnnData(file, root, job);
    const groups = await findCountGroups(file, root);
    if (groups.length > 0) return readCellRanger(file, groups, job);
    throw badFile(
      source.name,
      "this is HDF5 data, but neither AnnData's (h5ad) nor a count matrix of 10x Genomics. Read it with h5py, and save the matrix with numpy.save.",
    );
  });
}

import { finish } from '../../lib/core/steps.js';
import { pack, unpack } from '../../lib/store/container.js';

/** The metadata and the tensors of a model file of any version. */
export const partsOf = (bytes) => finish(unpack(bytes, () => Infinity));

/** The same file with its fields or tensors changed in place, and with a checksum that holds. */
export function rewritten(bytes, change, metadata = {}) {
  const parts = partsOf(bytes);
  const fields = JSON.parse(parts.metadata.model);
  change(fields, parts.tensors);
  const { kind, version } = parts.metadata;
  const changed = { kind, version, model: JSON.stringify(fields), ...metadata };
  return Buffer.concat(finish(pack({ metadata: changed, tensors: parts.tensors })));
}

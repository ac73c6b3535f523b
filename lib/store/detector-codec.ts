import * as is from '../core/checks.js';
import { checkCompression, compressionFor } from '../methods/subspace/compression.js';
import { SubspaceDetector } from '../methods/subspace/detector-model.js';
import type { SketchSpec } from '../sketch/spec.js';
import type { Codec, StoredModel } from './codec.js';

function readSketch(stored: StoredModel): SketchSpec | undefined {
  if (!stored.has('sketch')) return undefined;
  const probabilities = stored.has('probabilities') ? stored.vector('probabilities') : undefined;
  const options = stored.field('sketch', (value, name) =>
    checkCompression({ ...(value as object), probabilities }, name),
  );
  is.positiveInteger(options.size, 'sketch.size');
  return compressionFor(
    options,
    is.positiveInteger(options.dimension, 'sketch.dimension'),
    is.seedNumber(options.seed, 'sketch.seed'),
  );
}

export const detectorCodec: Codec<SubspaceDetector> = {
  kind: 'subspace-detector',

  encode(model) {
    const { classes, featureNames, bases, dimensions, sketch } = SubspaceDetector.stateOf(model);
    const description = sketch && {
      kind: sketch.kind,
      dimension: sketch.dimension,
      size: sketch.size,
      seed: sketch.seed,
    };
    return {
      fields: { classes, featureNames, sketch: description },
      tensors: { bases, dimensions, probabilities: sketch?.probabilities },
    };
  },

  decode(stored) {
    const classes = stored.classes();
    const sketch = readSketch(stored);
    const bases = stored.matrix('bases', sketch?.size);
    const dimensions = stored.indices('dimensions', bases.rows, classes.length);
    stored.require(
      dimensions.reduce((sum, count) => sum + count) === bases.cols,
      'the dimensions do not add up to the bases',
    );
    const featureNames = stored.names('featureNames', sketch?.dimension ?? bases.rows);
    return new SubspaceDetector({ classes, bases, dimensions, sketch, featureNames });
  },
};

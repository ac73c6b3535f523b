import type { Firing } from '../kernels/shapes.js';
import type { Workspace } from './module.js';

const itemBytes = 4;

/** The inner loop of shapes, on copies of its arrays in the module's memory. */
export function firingIn(space: Workspace): Firing {
  const { routines } = space;
  return ({ signals, thresholds, gains, tallyLength }) => {
    const [signalsAt, thresholdsAt, gainsAt, tallyAt] = [
      signals.length,
      thresholds.length,
      thresholds.length,
      tallyLength,
    ].map((length) => space.doubles(Math.ceil(length / 2)).address);
    const copy = (values: Float32Array, address: number): void => {
      new Float32Array(routines.memory.buffer, address, values.length).set(values);
    };
    const tally = (): Float32Array | Int32Array =>
      new (gains ? Float32Array : Int32Array)(routines.memory.buffer, tallyAt, tallyLength);
    copy(thresholds, thresholdsAt);
    if (gains) copy(gains, gainsAt);
    return {
      start() {
        copy(signals, signalsAt);
        tally().fill(0);
      },
      tally,
      fire(block) {
        const feature = itemBytes * block.firstFeature;
        routines.fireShapeBlock(
          signalsAt + itemBytes * block.firstTap,
          block.length,
          block.dilation,
          block.innerBegin,
          block.innerEnd,
          block.startsInner,
          block.perPattern,
          thresholdsAt + feature,
          tallyAt + feature,
          gains ? gainsAt + feature : 0,
          tallyAt + itemBytes * block.begin,
        );
      },
    };
  };
}

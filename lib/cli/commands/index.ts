import type { Command } from '../command.js';
import { batch } from './batch.js';
import { cluster } from './cluster.js';
import { evaluate } from './evaluate.js';
import { features } from './features.js';
import { info } from './info.js';
import { inspect } from './inspect.js';
import { predict } from './predict.js';
import { select } from './select.js';
import { train } from './train.js';
import { transform } from './transform.js';
import { worker } from './worker.js';

/** In the order of the help. */
export const commands: readonly Command[] = [
  train,
  predict,
  transform,
  evaluate,
  features,
  select,
  cluster,
  inspect,
  batch,
  worker,
  info,
];

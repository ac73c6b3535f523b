// A model's stages. Version 1 has room for one view, with words or keys before it and RBF after.
import * as is from '../core/checks.js';
import type { Matrix, SparseMatrix } from '../core/matrix.js';
import { isObject } from '../core/options.js';
import { originOf } from '../features/columns.js';
import type { KnownShares } from '../features/evidence.js';
import { viewOf } from '../features/passes.js';
import { stageKinds } from '../features/registry.js';
import type { LearntStage } from '../features/stage.js';
import { rbfStage } from '../features/stages/rbf.js';
import type { ModelParts, StoredModel } from './codec.js';
import { joined, knownName, nested, sparseTensors } from './codec.js';

const stagesOfVersion1 = /^((words|keys),)?fill,(root,)?scale(,unitRows)?(,rbf)?$/;

function holdsTensors(value: unknown): boolean {
  return isObject(value) && Object.values(value).some((part) => ArrayBuffer.isView(part));
}

function partsOf(learnt: object): ModelParts {
  const parts: ModelParts = { fields: {}, tensors: {} };
  const lists: ModelParts[] = [];
  for (const [name, value] of Object.entries(learnt) as [string, unknown][]) {
    if (isObject(value) && 'indptr' in value)
      Object.assign(parts.tensors, sparseTensors(name, value as unknown as SparseMatrix));
    else if (ArrayBuffer.isView(isObject(value) ? (value.data ?? value) : value))
      parts.tensors[name] = value as Matrix;
    else if (Array.isArray(value) && holdsTensors(value[0]))
      lists.push(...value.map((item: object, k) => nested(`${name}${k}`, partsOf(item))));
    else parts.fields[name] = value;
  }
  return joined(parts, ...lists);
}

export function encodeStages(
  stages: LearntStage[],
  cols: number,
  { mayBeVersion1 = true } = {},
): ModelParts & { version: number } {
  const names = stages.map(({ name }) => name);
  const isOutgrown = stages.some(({ name, learnt }) => stageKinds[name].outgrowsVersion1?.(learnt));
  if (!mayBeVersion1 || isOutgrown || !stagesOfVersion1.test(names.join())) {
    const each = stages.map(({ learnt }, k) => nested(`stage${k}`, partsOf(learnt)));
    return { ...joined({ fields: { stages: names }, tensors: {} }, ...each), version: 2 };
  }
  const inView = stages.filter(({ name }) => stageKinds[name].slot);
  const curved = stages.filter(({ name }) => name === rbfStage.name);
  const parts = joined(
    partsOf({
      isText: originOf(stages).isText,
      ...(stageKinds[names[0]].reads && stages[0].learnt),
    }),
    nested('view', partsOf(viewOf(inView, cols))),
    ...curved.map(({ learnt }) => nested('rbf', partsOf(learnt))),
  );
  return { ...parts, version: 1 };
}

/** Each stage's name, and where its data is. */
function storedStages(stored: StoredModel, isRbf: boolean): [string, StoredModel][] {
  if (stored.has('stages'))
    return stored
      .field('stages', is.listOf(knownName('stage', Object.keys(stageKinds))))
      .map((name, k) => [name, stored.part(`stage${k}`)]);
  const view = stored.part('view');
  const first = stored.field('isText', is.trueOrFalse)
    ? 'words'
    : stored.has('featureNames') && 'keys';
  const inView = ['fill', 'root', 'scale', 'unitRows'].filter(
    (name) => name === 'fill' || name === 'scale' || view.field(name, is.trueOrFalse),
  );
  return [
    ...(first ? [[first, stored]] : []),
    ...inView.map((name) => [name, view]),
    ...(isRbf ? [['rbf', stored.part('rbf')]] : []),
  ] as [string, StoredModel][];
}

/** The stages must lead from `cols` columns to the `mapCols` that the linear map takes. */
export function decodeStages(
  stored: StoredModel,
  { cols, mapCols, isRbf }: { cols: number; mapCols: number; isRbf: boolean },
): LearntStage[] {
  let width = cols;
  const stages = storedStages(stored, isRbf).map(([name, part], k) => {
    const kind = stageKinds[name];
    stored.require(k === 0 || !kind.reads, `the stage ${name} is not the first`);
    const learnt = kind.restore(part, width, mapCols);
    width = kind.width?.(learnt) ?? width;
    return { name, learnt };
  });
  stored.require(
    stages.length > 0 && cols > 0 && width === mapCols,
    'its parts have different widths',
  );
  return stages;
}

/** How few of a row's values the stages may be given, if the model has such a limit. */
export function storedLeastKnown(stored: StoredModel): KnownShares | undefined {
  const shares = is.fieldsOf({
    values: is.positiveNumber,
    importance: is.positiveNumber,
    ofCurve: (value = 1, name) => is.positiveNumber(value, name),
  });
  return stored.has('leastKnown') ? stored.field('leastKnown', shares) : undefined;
}

// This must compile in strict mode.
import * as sketch from 'fisher-sketch';

declare const X: sketch.MatrixLike;
declare const names: string[];
declare const label: sketch.Label;
declare const stored: sketch.RfdaModel;

export async function stringsGiveStrings(): Promise<string[][]> {
  const model = await sketch.fitRfda(X, names);
  for (const name of model.classes) name.toUpperCase();
  // @ts-expect-error Numbers give no strings.
  const wrong: string[] = await (await sketch.fitRfda(X, [1, 2])).predict(X);
  return [
    wrong,
    model.predictSync(X),
    (await model.predict(X)).map((name) => name.toUpperCase()),
    await (await sketch.fitClassifier(X, names)).predict(X),
  ];
}

export async function fromAFile(): Promise<number> {
  const { X, y } = await sketch.readDataset('a.csv');
  await sketch.fitClassifier(X, y);
  await sketch.evaluateModel(X, y);
  await sketch.crossValidate(X, y);
  await sketch.selectFeatures(X, y, { count: 3 });
  return (await sketch.fitRfda(X, y)).score(X, y);
}

export async function loadedWithItsLabelType(bytes: Uint8Array): Promise<[string[], boolean[]]> {
  const [named, yesOrNo] = [
    await sketch.loadModel<string>('a'),
    sketch.deserializeModel<boolean>(bytes),
  ];
  if (named.kind !== 'classifier' || yesOrNo.kind !== 'classifier') return [[], []];
  const untyped = await sketch.loadModel('a');
  // @ts-expect-error Without a type, its labels may be any.
  if (untyped.kind === 'classifier') untyped.classes[0].toUpperCase();
  await sketch.saveModel(named, 'b');
  return [named.predictSync(['a text']), await yesOrNo.predict([{ plan: 'pro' }])];
}

/** What compiled while every model gave `Label[]`. */
export async function untypedUses(): Promise<sketch.Model[]> {
  let model = await sketch.fitRfda(X, names);
  model.classes.indexOf(label);
  (await model.predict(X)).push(1);
  model = stored;
  model.classes.indexOf(label);
  model = await sketch.fitRfda(X, [1, 2]);
  // TypeScript cannot call this if both functions have overloads.
  await (names.length > 9 ? sketch.fitRfda : sketch.fitLinearSvm)(X, names, {});
  const untyped = await sketch.fitRfda(X, JSON.parse('[1, 2]'));
  return untyped.classes[0] === 1 ? [model] : [];
}

// An app that trains self-tuned models, judges them and saves them.
import { evaluateModel, fitClassifier, fitRegressor, serializeModel } from 'fisher-sketch';

Object.assign(globalThis, { evaluateModel, fitClassifier, fitRegressor, serializeModel });

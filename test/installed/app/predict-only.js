// An app that only uses a model which was trained elsewhere.
import { deserializeModel } from 'fisher-sketch';

globalThis.predict = (bytes, rows) => deserializeModel(Uint8Array.from(bytes)).predict(rows);

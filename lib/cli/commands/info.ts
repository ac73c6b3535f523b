import { chooseEngine } from '../../backend/settings.js';
import { counted } from '../../core/printable.js';
import { loadModel } from '../../files/model-file.js';
import type { Command } from '../command.js';
import { storedLayout } from '../data.js';
import { withUse } from '../drivers/index.js';
import { aligned } from '../session.js';
import { version } from '../version.js';

export const info: Command = {
  name: 'info',
  summary: 'describe a model, or this installation',
  arguments: { '[model]': 'a model file' },
  flags: {},
  examples: ['info', 'info tumours.model --json'],

  async run([path], _, session) {
    if (path === undefined) {
      const { name, blas, instructionSet, threads } = chooseEngine(session.call.backend).info();
      const json = { version, node: process.version, backend: name, blas, instructionSet, threads };
      const rows = Object.entries(json).map(([key, value]) => [key, value ?? 'none']);
      return session.print({ json, lines: aligned(rows) });
    }
    const stored = await loadModel(path, session.call);
    if (stored.kind === 'accumulator') {
      const { kind, count, classes, featureNames } = stored;
      const held = `${counted(count, 'row')} in ${counted(classes.length, 'class', 'classes')}`;
      const json = { kind, count, classes, featureNames };
      return session.print({ json, lines: [`${path}: an accumulator of ${held}`] });
    }
    const { model, use } = withUse(stored);
    const { json, lines } = use.describe(model);
    const { featureNames } = use.inputs(model);
    await session.print({
      json: { kind: model.kind, ...json, featureNames, reading: storedLayout(model) },
      lines: [`${path}: a model of the kind ${model.kind}`, ...lines],
    });
  },
};

import { grouped } from '../../core/printable.js';
import type { TaskModel } from '../../tasks/registry.js';
import { shortName, table } from '../html.js';
import { mixedFields } from '../model-inputs.js';
import type { Section } from '../page.js';

const mostFields = 200;

export function fieldsSection(model: TaskModel): Section | undefined {
  const fields = mixedFields(model);
  if (!fields) return undefined;
  const rows = Object.entries(fields)
    .sort(([, a], [, b]) => Number(a === 'number') - Number(b === 'number'))
    .map(([name, kind]) => [shortName(name, 40), kind]);
  return {
    title: 'Fields',
    from: 'the model',
    caption: [
      'What each field was taken for. To change that, name its kind in --fields.',
      rows.length > mostFields && `Shown are ${mostFields} of ${grouped(rows.length)}.`,
    ],
    body: table(['Field', 'Kind'], rows.slice(0, mostFields), 2),
  };
}

import {
  check,
  isObject,
  nonNegativeNumber,
  oneOf,
  positiveInteger,
  text,
} from '../../core/options.js';
import type { StoredModel } from './codec.js';

const record = check('an object', isObject);

type Report = Record<string, unknown> & { backend: 'native' | 'js'; seconds: number };

/** What every report has. Names in a report are only shown, so those of a later release may pass. */
export function storedReport(stored: StoredModel): Report {
  const report = stored.field('report', record);
  return {
    ...report,
    backend: oneOf('native', 'js')(report.backend, 'report.backend'),
    seconds: nonNegativeNumber(report.seconds, 'report.seconds'),
  };
}

/** The report of a fit that may have used a sketch. */
export function storedSketchReport(stored: StoredModel): Record<string, unknown> {
  const report = storedReport(stored);
  if (report.sketch !== null) {
    const { kind, size } = record(report.sketch, 'report.sketch');
    text(kind, 'report.sketch.kind');
    positiveInteger(size, 'report.sketch.size');
  }
  return report;
}

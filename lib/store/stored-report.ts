import type { EngineName } from '../backend/engine.js';
import { anObject, nonNegativeNumber, positiveInteger, text } from '../core/options.js';
import type { StoredModel } from './codec.js';

type Report = Record<string, unknown> & { backend: EngineName; seconds: number };

/** What every report has. Names in a report are only shown, so those of a later release may pass. */
export function storedReport(stored: StoredModel): Report {
  const report = stored.field('report', anObject);
  return {
    ...report,
    backend: text(report.backend, 'report.backend') as EngineName,
    seconds: nonNegativeNumber(report.seconds, 'report.seconds'),
  };
}

/** The report of a fit that may have used a sketch. */
export function storedSketchReport(stored: StoredModel): Record<string, unknown> {
  const report = storedReport(stored);
  if (report.sketch !== null) {
    const { kind, size } = anObject(report.sketch, 'report.sketch');
    text(kind, 'report.sketch.kind');
    positiveInteger(size, 'report.sketch.size');
  }
  return report;
}

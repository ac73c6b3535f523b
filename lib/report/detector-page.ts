import type { SubspaceDetector } from '../methods/subspace/detector.js';
import { classifierPage, type Evidence } from './classifier-page.js';
import type { Page } from './page.js';

export function detectorPage(evidence: Evidence<SubspaceDetector>): Page {
  return classifierPage(evidence, { method: 'A subspace for each class.' });
}

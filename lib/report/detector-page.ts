import type { SubspaceDetector } from '../subspace/detector.js';
import { classifierFacts, type NamedData } from './classifier-page.js';
import { howJudged, type Page } from './page.js';
import { confusionSection, type Outcome, precisionSection } from './sections/scores.js';

export function detectorPage(data: NamedData, model: SubspaceDetector, outcome: Outcome): Page {
  return {
    title: data.name,
    subtitle: `A subspace for each class. ${howJudged(outcome.from)}`,
    facts: classifierFacts(data, model.classes.length, outcome),
    sections: [confusionSection(outcome), precisionSection(outcome)],
  };
}

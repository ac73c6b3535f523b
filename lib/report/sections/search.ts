// What a self-tuned model chose, and what else it tried.
import { brief } from '../../core/printable.js';
import { derivationOf } from '../../features/derived/index.js';
import { choiceInWords } from '../../methods/tuned/describe.js';
import type { TunedModel } from '../../methods/tuned/model.js';
import type { Choice, SearchReport } from '../../methods/tuned/state.js';
import type { TaskModel } from '../../tasks/registry.js';
import { markup, table } from '../html.js';
import { inputsInWords } from '../model-inputs.js';
import type { Section } from '../page.js';

export function methodInWords(model: TaskModel & TunedModel): string {
  const { preprocess, kernel, derived } = choiceInWords(model);
  const weighed = inputsInWords(model);
  return weighed
    ? `It weighs ${weighed}, and ${kernel}.`
    : `By its choice, ${derived ?? preprocess}; and ${kernel}.`;
}

/** `figures` are the titles and the cells of what each candidate reached. The first is its `loss`, which is better when lower. */
export function searchSection<Candidate extends Choice>(
  { report, choice }: { report: SearchReport<Candidate>; choice: Choice },
  figures: {
    titles: string[];
    lossName: string;
    loss(each: Candidate): number;
    cells(each: Candidate): string[];
  },
): Section {
  const keys = ['representation', 'preprocess', 'kernel', 'lambda'] as const;
  const isChosen = (each: Choice): boolean => keys.every((key) => each[key] === choice[key]);
  const derives = report.candidates.some(({ representation }) => derivationOf(representation));
  const rows = report.candidates
    .toSorted(
      (a, b) => Number(isChosen(b)) - Number(isChosen(a)) || figures.loss(a) - figures.loss(b),
    )
    .map((each) =>
      [
        ...(derives ? [each.representation ?? 'columns'] : []),
        each.preprocess,
        each.kernel,
        brief(each.lambda),
        ...figures.cells(each),
      ].map((cell) => (isChosen(each) ? markup`<b>${cell}</b>` : cell)),
    );
  return {
    title: 'The search',
    from: 'the model',
    caption: `What the model of all rows tried, with its choice first. A lower ${figures.lossName} is better, and a close call goes to the plainer setting. These figures made the choice, so they flatter a little: quote those at the top.`,
    body: [
      table(
        [...(derives ? ['Read as'] : []), 'Scaling', 'Kernel', 'λ', ...figures.titles],
        rows,
        derives ? 3 : 2,
      ),
      report.notes.map((note) => markup`<p>${note}</p>`),
    ],
  };
}

// Orange's three header rows: the names, the types, and flags such as "class".
import type { Heading } from '../layout/table-shape.js';
import type { ReadJob } from '../read-job.js';
import type { Sample } from '../table/sample.js';

const typeWord = /^(?:[cdst]|continuous|discrete|string|text|time)$/;
const flagWord = /^(?:|[cmiw]|class|meta|ignore|weight|\S+=.*)$/;

export function orangeHeading(
  { rows, width }: Sample,
  { options, notes }: ReadJob,
): Heading | undefined {
  if (rows.length < 3 || options.header === false) return undefined;
  const [names, types, third] = rows;
  // A discrete column's type may instead list its values.
  const typed = types.cells.filter((cell) => typeWord.test(cell));
  const areTypes = types.cells.every((cell) => typeWord.test(cell) || /^$|\S \S/.test(cell));
  if (!areTypes || typed.length <= width / 2 || names.cells.length !== width) return undefined;
  const flags = third.cells.map((cell) => cell.split(' '));
  // A row of no flags is blank, and has been passed over.
  const hasFlags = flags.every((words) => words.every((word) => flagWord.test(word)));
  const body = rows.slice(hasFlags ? 3 : 2);
  if (body.length === 0 || (!hasFlags && third.line === types.line + 1)) return undefined;
  const flagged = (flag: RegExp): number[] =>
    hasFlags ? [...flags.keys()].filter((j) => flags[j].some((word) => flag.test(word))) : [];
  const classes = flagged(/^(?:c|class)$/);
  notes.push("The table has Orange's three header rows.");
  return {
    names: names.cells,
    line: names.line,
    width,
    body,
    declared: {
      transposed: false,
      label: classes.length === 1 ? classes[0] : undefined,
      notFeatures: [...classes, ...flagged(/^(?:[miw]|meta|ignore|weight)$/)],
    },
  };
}

// Streams one XML part of a workbook.
import sax from 'sax';
import { type FisherSketchError, messageOf } from '../../core/errors.js';
import { badFile } from '../file-errors.js';
import type { Source } from '../source.js';
import { piecesOf } from '../text/lines.js';

export type Attributes = Partial<Record<string, string>>;

/** Names come without their namespace prefix, which differs from writer to writer. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes, parent: string): void;
  /** `within` names the open elements, the innermost last. */
  text?(text: string, within: readonly string[]): void;
  close?(name: string): void;
}

// Far more than a workbook has. The parser keeps all of them in memory.
const most = { depth: 64, attributes: 256 };

export function damagedWorkbook(where: string, reason: string): FisherSketchError {
  return badFile(where, `the workbook is damaged (${reason}). Save it again.`);
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

export class XmlReader {
  readonly #parser = sax.parser(true);
  readonly #within: string[] = [];
  #lastTagEnd = 0;

  constructor(partName: string, visitor: XmlVisitor) {
    const [parser, within] = [this.#parser, this.#within];
    let attributes: Attributes = {};
    let attributeCount = 0;
    parser.onerror = (error) => {
      throw damagedWorkbook(partName, messageOf(error).split('\n')[0]);
    };
    parser.onattribute = ({ name, value }) => {
      if (++attributeCount > most.attributes) throw damagedWorkbook(partName, 'a tag is too long');
      if (!name.startsWith('xmlns')) attributes[withoutPrefix(name)] = value;
    };
    parser.onopentag = (tag) => {
      const name = withoutPrefix(tag.name);
      visitor.open?.(name, attributes, within.at(-1) ?? '');
      if (within.push(name) > most.depth) throw damagedWorkbook(partName, 'it is nested too deep');
      [attributes, attributeCount, this.#lastTagEnd] = [{}, 0, parser.position];
    };
    parser.ontext = parser.oncdata = (text) => visitor.text?.(text, within);
    parser.onclosetag = () => {
      const name = within.pop() ?? '';
      visitor.close?.(name);
      this.#lastTagEnd = parser.position;
    };
  }

  /** Whether a child of this element could start now: the text so far ends with a whole tag. */
  isDirectlyIn(name: string): boolean {
    return this.#parser.position === this.#lastTagEnd && this.#within.at(-1) === name;
  }

  write(text: string): void {
    this.#parser.write(text);
  }

  end(): void {
    this.#parser.close();
  }
}

export function xmlPiecesOf(part: Source): AsyncGenerator<string> {
  return piecesOf(part, { encoding: 'utf-8' });
}

export async function readXml(part: Source, visitor: XmlVisitor): Promise<void> {
  const reader = new XmlReader(part.name, visitor);
  for await (const piece of xmlPiecesOf(part)) reader.write(piece);
  reader.end();
}

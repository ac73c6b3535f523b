// A Parquet schema, as the fields that a table is made of.
import type { SchemaElement, SchemaTree } from 'hyparquet';
import type { Steps } from '../../../core/steps.js';

/** A column as the file stores it. */
export interface Leaf {
  /** Its place among the chunks of a row group. */
  index: number;
  /** From the schema's root down to the leaf. */
  path: SchemaTree[];
  element: SchemaElement;
  /** The definition level of a value that is there. */
  definition: number;
  repetition: number;
  /** In a list, the definition level from which an entry is an item, perhaps a null one. */
  itemDefinition: number;
}

export interface Field {
  /** The members of a struct are named outer.inner. */
  name: string;
  /** `'numbers'` is a list of them. `'nested'` is whatever else takes several values to say. */
  holds: 'number' | 'word' | 'numbers' | 'nested';
  leaves: Leaf[];
}

export type Schema = Field[];

const maxDepth = 64;
const numericTypes = new Set(['INT32', 'INT64', 'FLOAT', 'DOUBLE']);

function holdsNumber({
  type = 'BOOLEAN',
  converted_type: old,
  logical_type: logical,
}: SchemaElement): boolean {
  if (old === 'DECIMAL' || logical?.type === 'FLOAT16') return true;
  const isDate = /^(?:DATE|TIMESTAMP)/.test(old ?? logical?.type ?? '');
  return numericTypes.has(type) && !isDate;
}

/** Whether the library makes a string, a date or a truth value of it, and not a list or a record. */
function holdsWord({ type, converted_type: old, logical_type: logical }: SchemaElement): boolean {
  if (old === 'JSON' || logical?.type.startsWith('GEO')) return false;
  return type !== 'FIXED_LEN_BYTE_ARRAY' || logical?.type === 'UUID';
}

function isList({ element, children }: SchemaTree): boolean {
  return (
    element.converted_type === 'LIST' &&
    children.length === 1 &&
    children[0].element.repetition_type === 'REPEATED' &&
    children[0].children.length <= 1
  );
}

/** The field that a leaf is by itself, if it is one value or one list of numbers inside plain structs. */
function simpleField(leaf: Leaf): Field | undefined {
  const { path, element, repetition } = leaf;
  const listAt = path.findIndex(
    (node, depth) => depth > 0 && (isList(node) || node.element.repetition_type === 'REPEATED'),
  );
  const named = path.slice(1, listAt < 0 ? undefined : listAt + 1);
  const isStruct = (node: SchemaTree): boolean =>
    !node.element.logical_type && !node.element.converted_type;
  if (repetition > 1 || !named.slice(0, -1).every(isStruct)) return undefined;
  const name = named.map((node) => node.element.name).join('.');
  if (listAt < 0) {
    if (holdsNumber(element)) return { name, holds: 'number', leaves: [leaf] };
    return holdsWord(element) ? { name, holds: 'word', leaves: [leaf] } : undefined;
  }
  const depthInList = path.length - 1 - listAt;
  const isFlat = depthInList <= (isList(path[listAt]) ? 2 : 0);
  return isFlat && holdsNumber(element) ? { name, holds: 'numbers', leaves: [leaf] } : undefined;
}

function fieldsOf({ element }: SchemaTree, leaves: Leaf[]): Field[] {
  const simple = leaves.map(simpleField).filter((field) => field !== undefined);
  // The parts of Spark's vectors belong together.
  const isSpark = leaves.some(
    ({ path }) =>
      path
        .at(-4)
        ?.children.map((child) => child.element.name)
        .join() === 'type,size,indices,values',
  );
  return simple.length === leaves.length && !isSpark
    ? simple
    : [{ name: element.name, holds: 'nested', leaves }];
}

function leafAt(index: number, path: SchemaTree[]): Leaf {
  const { element } = path[path.length - 1];
  // The library scales decimals only by their older annotation, which a writer may leave out.
  if (element.logical_type?.type === 'DECIMAL') {
    element.converted_type = 'DECIMAL';
    element.scale = element.logical_type.scale;
  }
  const leaf = { index, path, element, definition: 0, repetition: 0, itemDefinition: 0 };
  for (let depth = 1; depth < path.length; depth++) {
    const repeats = path[depth].element.repetition_type;
    if (repeats !== 'REQUIRED') leaf.definition++;
    if (repeats !== 'REPEATED') continue;
    leaf.repetition++;
    leaf.itemDefinition = leaf.definition;
  }
  return leaf;
}

/**
 * Plain columns of one type can share their description, since only nested ones are decoded by name.
 * With one each, collecting the garbage of 100,000 columns would hold the event loop.
 */
function shareDescription(leaf: Leaf, byType: Map<string, Leaf>): void {
  const type = JSON.stringify({ ...leaf.element, name: undefined, field_id: undefined });
  const { path, element } = byType.get(type) ?? leaf;
  if (path === leaf.path) byType.set(type, leaf);
  Object.assign(leaf, { path, element });
}

/** `elements` are a tree's nodes, each before its children. */
export function* schemaOf(elements: SchemaElement[]): Steps<Schema> {
  let [next, leafCount] = [0, 0];
  const nodeBelow = (above: SchemaTree[], leaves: Leaf[]): SchemaTree => {
    const element = elements.at(next++);
    if (typeof element?.name !== 'string' || above.length > maxDepth)
      throw new Error('its schema is not whole');
    // A spread would leave spare room in each array, and a table may have 100,000 leaves.
    const path = above[above.length - 1].path.concat(element.name);
    const node: SchemaTree = { element, path, children: [], count: 1 };
    if (element.type && !element.num_children) leaves.push(leafAt(leafCount++, above.concat(node)));
    for (let k = 0; k < (element.num_children ?? 0); k++)
      node.children.push(nodeBelow(above.concat(node), leaves));
    return node;
  };
  const root: SchemaTree = { element: elements[next++], path: [], children: [], count: 1 };
  const fields: Field[] = [];
  const byType = new Map<string, Leaf>();
  for (let k = 0; k < (root.element.num_children ?? 0); k++) {
    const leaves: Leaf[] = [];
    for (const field of fieldsOf(nodeBelow([root], leaves), leaves)) {
      fields.push(field);
      if (field.holds === 'number' && leaves.length === 1) shareDescription(leaves[0], byType);
    }
    if (k % 256 === 255) yield;
  }
  return fields;
}

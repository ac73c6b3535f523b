// A flag is an option of a function in kebab case. The function's own checks judge its value.

export interface Flag {
  help: string;
  /** The value's name in the help. A flag without one is a switch. */
  value?: string;
  /** Its value is numbers with commas between them, unless it is `'uniform'`. */
  isList?: boolean;
  /** Default: a number where the text is one. `previous` is set if the flag is repeated. */
  parse?: (text: string, previous: unknown) => unknown;
  /** The help of the flag's --no- form, which gives false. */
  negated?: string;
  required?: boolean;
}

/** By the name of the option. */
export type Flags = Record<string, Flag>;
export type Values = Record<string, unknown>;

export const seedFlag: Flag = { value: 'N', help: 'the seed of all random choices (default: 0)' };

export const priorsFlag: Flag = {
  value: 'P,P…',
  help: 'one for each class, in sorted order, or "uniform"',
  isList: true,
};

export const sketchFlags: Flags = {
  sketch: { value: 'KIND', help: 'the kind of sketch, such as countsketch, srht or gaussian' },
  sketchSize: { value: 'N', help: 'the size after sketching' },
};

/** For the `y` of a data set whose reader had to guess: the name of the column that it took for the labels. */
export const guessedLabelColumns = new WeakMap<object, string>();

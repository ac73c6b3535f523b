// One row's centred logarithms.

// Gaps, which are NaN, pad the last vector.
FISHER_INLINE Doubles loadOrGaps(const double* row, size_t j, size_t width) {
  if (j + lanes <= width) return load(row + j);
  Doubles values = Doubles{} + __builtin_nan("");
  for (size_t lane = 0; j + lane < width; lane++) values[lane] = row[j + lane];
  return values;
}

FISHER_INLINE double floorOfRow(const double* row, size_t width) {
  const Doubles most = Doubles{} + __DBL_MAX__;
  Doubles least = most;
  for (size_t j = 0; j < width; j += lanes) {
    const Doubles values = loadOrGaps(row, j, width);
    const Doubles positive = values > 0 ? values : most;
    least = positive < least ? positive : least;
  }
  double smallest = __DBL_MAX__;
  for (size_t lane = 0; lane < lanes; lane++) smallest = std::min(smallest, least[lane]);
  return std::max(smallest / 2, __DBL_MIN__);
}

void centreLogarithms(double* row, size_t width) {
  const Doubles floor = Doubles{} + floorOfRow(row, width);
  // Measured from the floor, a row of zeros is exactly 0.
  const Doubles ofFloor = logarithm(floor);
  Doubles sums{};
  Doubles known{};
  for (size_t j = 0; j < width; j += lanes) {
    const Doubles values = loadOrGaps(row, j, width);
    const Doubles logs = values > floor ? logarithm(values) - ofFloor : Doubles{};
    const auto isKnown = values == values;  // NOLINT(misc-redundant-expression): false for NaN
    sums += logs;
    known += isKnown ? Doubles{} + 1 : Doubles{};
    if (j + lanes <= width) {
      store(row + j, isKnown ? logs : values);
    } else {
      storeFirst(row + j, isKnown ? logs : values, width - j);
    }
  }
  const double mean = sumOf(sums) / sumOf(known);
  for (size_t j = 0; j < width; j++) row[j] -= mean;
}

// exp, ln and asinh on whole vectors, each good to a few units in the last place.

constexpr double logOfTwo = 0.6931471805599453;

// For x up to 0. What would underflow is 0.
FISHER_INLINE Doubles exponential(Doubles x) {
  // ln 2 in two parts, of which the first has so few bits that its multiples are exact.
  constexpr double coarse = 0.693147180369123816490;
  constexpr double fine = 1.90821492927058770002e-10;
  const Doubles shifted = x * (1 / logOfTwo) + rounder;
  const Doubles doublings = shifted - rounder;
  const Doubles rest = x - doublings * coarse - doublings * fine;
  // Taylor's series, as its even and its odd terms, which halves the chain of products.
  const Doubles square = rest * rest;
  double factorial = 6227020800;
  Doubles odd{};
  Doubles even{};
  FISHER_UNROLL
  for (int power = 13; power > 0; power -= 2) {
    odd = odd * square + 1 / factorial;
    factorial /= power;
    even = even * square + 1 / factorial;
    factorial /= std::max(1, power - 1);
  }
  const Doubles scaled = Doubles(Longs(odd * rest + even) + (Longs(shifted) << 52U));
  return x < -700 ? Doubles{} : scaled;
}

// For finite x, from the least normal number on.
FISHER_INLINE Doubles logarithm(Doubles x) {
  constexpr uint64_t rootOfHalf = 0x3FE6A09E667F3BCD;
  // The bias keeps it positive for a shift that knows no sign.
  constexpr uint64_t bias = 1024;
  const Longs doublings = ((Longs(x) - rootOfHalf + (bias << 52U)) >> 52U) - bias;
  const Doubles near = Doubles(Longs(x) - (doublings << 52U));
  // ln m = 2 artanh((m - 1) / (m + 1))
  const Doubles ratio = (near - 1) / (near + 1);
  const Doubles square = ratio * ratio;
  Doubles series{};
  FISHER_UNROLL
  for (int power = 21; power > 0; power -= 2) series = series * square + 2.0 / power;
  const Doubles count = Doubles(doublings + Longs(Doubles{} + rounder)) - rounder;
  return count * logOfTwo + ratio * series;
}

void decay(double rate, size_t count, double* values) {
  size_t j = 0;
  for (; j + lanes <= count; j += lanes) store(values + j, exponential(load(values + j) * -rate));
  if (j < count)
    storeFirst(values + j, exponential(loadFirst(values + j, count - j) * -rate), count - j);
}

void inverseSinh(double unit, size_t count, double* values) {
  // Beyond this the square could overflow, and the 1 beside it is long lost.
  constexpr double large = 1e150;
  for (size_t j = 0; j < count; j += lanes) {
    const Doubles x = load(values + j) / unit;
    const Doubles root = x < large ? signedRoot(x * x + 1) : x;
    store(values + j, logarithm(x + root));
  }
}

PartitionSums partitionSums(Input shortfalls, double beta) {
  Doubles logs{};
  Doubles means{};
  Doubles variances{};
  for (size_t i = 0; i < shortfalls.cols; i += lanes) {
    Doubles total{};
    Doubles first{};
    Doubles second{};
    for (size_t k = 0; k < shortfalls.rows; k++) {
      const Doubles behind = load(shortfalls.row(k) + i);
      const Doubles weight = exponential(behind * -beta);
      total += weight;
      first += weight * behind;
      second += weight * behind * behind;
    }
    const Doubles share = 1 / total;
    logs += logarithm(total);
    means += first * share;
    variances += (second - first * first * share) * share;
  }
  return {sumOf(logs), sumOf(means), sumOf(variances)};
}

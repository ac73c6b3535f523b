// The inner loops of ranks. Each lane has a column of its own, so nothing branches on the data.

FISHER_INLINE void orderRows(double* low, double* high, size_t width) {
  for (size_t j = 0; j < width; j += lanes) {
    const Doubles a = load(low + j);
    const Doubles b = load(high + j);
    store(low + j, a < b ? a : b);
    store(high + j, a > b ? a : b);
  }
}

// Knuth's algorithm 5.2.2 M calls `bit` p, `wanted` r and `distance` d.
void mergeColumns(Output m, size_t top, size_t bit) {
  for (size_t wanted = 0, distance = bit;; distance = top - bit, top /= 2, wanted = bit) {
    for (size_t start = wanted; start + distance < m.rows; start += 2 * bit) {
      const size_t end = std::min(start + bit, m.rows - distance);
      orderRows(m.row(start), m.row(start + distance), (end - start) * m.cols);
    }
    if (top == bit) return;
  }
}

void rankValues(const double* values, Input quantiles, int64_t* ranks) {
  constexpr size_t span = rankPanelStep / lanes;
  for (size_t j = 0; j < quantiles.cols; j += rankPanelStep) {
    // A comparison that holds gives -1.
    Longs above[span] = {};
    Longs below[span] = {};
    for (size_t k = 0; k < quantiles.rows; k++) {
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) {
        const Doubles value = load(values + j + v * lanes);
        const Doubles quantile = load(quantiles.row(k) + j + v * lanes);
        above[v] -= Longs(quantile > value);
        below[v] -= Longs(quantile < value);
      }
    }
    FISHER_UNROLL
    for (size_t v = 0; v < span; v++)
      store(ranks + j + v * lanes, quantiles.rows + below[v] - above[v]);
  }
}

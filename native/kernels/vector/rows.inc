// Weighted sums of the rows of a thin matrix: the core of every sparse product.

constexpr size_t rowSpan = manyRegisters ? 6 : 8;   // vectors of a row held in registers
constexpr size_t cachedDoubles = size_t{1} << 17U;  // about what one core's own cache holds

template <size_t span>
FISHER_INLINE void addRow(Doubles* sums, double weight, const double* row, size_t last) {
  FISHER_UNROLL
  for (size_t v = 0; v < span; v++) sums[v] += loadPart<span>(row, v, last) * weight;
}

// Fetches the row that an entry a little further on will need. A wild index is harmless here.
template <size_t span>
FISHER_INLINE void prefetchRow(const SparseData& x, size_t at, const double* first, size_t stride) {
  constexpr size_t lead = 12;
  const size_t row =
      __atomic_load_n(x.indices + std::min(at + lead, x.stored - 1), __ATOMIC_RELAXED);
  FISHER_UNROLL
  for (size_t k = 0; k < span * lanes; k += 8) __builtin_prefetch(first + row * stride + k);
}

struct SparseTimes {
  template <size_t span>
  static void run(SparseData x, size_t begin, size_t end, Input m, Output out, size_t first) {
    const bool distant = m.size() > cachedDoubles;
    const size_t last = lastLanes<span>(m.cols - first);
    for (size_t i = begin; i < end; i++) {
      Doubles sums[span] = {};
      const auto [from, to] = x.extent(i);
      for (size_t at = from; at < to; at++) {
        if (distant) prefetchRow<span>(x, at, m.data + first, m.cols);
        addRow<span>(sums, x.values[at], m.row(x.column(at)) + first, last);
      }
      storeRow<span>(out.row(i) + first, sums, last);
    }
  }
};

struct SparseSweep {
  template <size_t span>
  static void run(SparseData x, size_t begin, size_t end, Input p, Output y, size_t first) {
    const bool distant = 2 * p.size() > cachedDoubles;
    for (size_t i = begin; i < end; i++) {
      Doubles sums[span] = {};
      const auto [from, to] = x.extent(i);
      for (size_t at = from; at < to; at++) {
        if (distant) prefetchRow<span>(x, at, p.data + first, p.cols);
        const double* row = p.row(x.column(at)) + first;
        const double weight = x.values[at];
        FISHER_UNROLL
        for (size_t v = 0; v < span; v++) sums[v] += load(row + v * lanes) * weight;
      }
      for (size_t at = from; at < to; at++) {
        if (distant) prefetchRow<span>(x, at, y.data + first, y.cols);
        double* row = y.row(x.column(at)) + first;
        const double weight = x.values[at];
        FISHER_UNROLL
        for (size_t v = 0; v < span; v++) {
          store(row + v * lanes, load(row + v * lanes) + sums[v] * weight);
        }
      }
    }
  }
};

struct WeighRows {
  template <size_t span>
  static void run(const double* weights, Input m, double* out, size_t first) {
    const size_t last = lastLanes<span>(m.cols - first);
    // Two sets of sums hide the latency of the additions.
    Doubles even[span] = {};
    Doubles odd[span] = {};
    for (size_t i = 0; i < m.rows; i += 2) {
      addRow<span>(even, weights[i], m.row(i) + first, last);
      if (i + 1 < m.rows) addRow<span>(odd, weights[i + 1], m.row(i + 1) + first, last);
    }
    FISHER_UNROLL
    for (size_t v = 0; v < span; v++) even[v] += odd[v] + loadPart<span>(out + first, v, last);
    storeRow<span>(out + first, even, last);
  }
};

double addAndSquare(const double* row, size_t width, double* sums) {
  Doubles squares[2] = {};
  size_t j = 0;
  for (; j + 2 * lanes <= width; j += 2 * lanes) {
    FISHER_UNROLL
    for (size_t v = 0; v < 2; v++) {
      const Doubles values = load(row + j + v * lanes);
      squares[v] += values * values;
      store(sums + j + v * lanes, load(sums + j + v * lanes) + values);
    }
  }
  double total = sumOf(squares[0] + squares[1]);
  for (; j < width; j++) {
    total += row[j] * row[j];
    sums[j] += row[j];
  }
  return total;
}

template <class Body, class... Arguments>
FISHER_INLINE void overRowSpans(size_t cols, const Arguments&... arguments) {
  for (size_t first = 0; first < cols; first += rowSpan * lanes) {
    withCount<Body, rowSpan>((cols - first + lanes - 1) / lanes, arguments..., first);
  }
}

void sparseTimes(const SparseData& x, size_t begin, size_t end, Input m, Output out) {
  overRowSpans<SparseTimes>(m.cols, x, begin, end, m, out);
}

void sparseSweep(const SparseData& x, size_t begin, size_t end, Input p, Output y) {
  overRowSpans<SparseSweep>(p.cols, x, begin, end, p, y);
}

void weighRows(const double* weights, Input m, double* out) {
  overRowSpans<WeighRows>(m.cols, weights, m, out);
}

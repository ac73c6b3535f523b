// Products whose result has short rows. Neither operand is packed: at these widths that would cost
// more than the arithmetic.

constexpr size_t thinSpan = 3;
constexpr size_t thinRows = tileSums / thinSpan;

template <size_t span>
struct ThinTile {
  template <size_t rows>
  static void run(const ThinProduct& product, size_t i, size_t j) {
    const size_t last = lastLanes<span>(product.out.cols - j);
    const size_t rowStep = product.rowStep;
    const double* a = product.a + i * rowStep;
    const double* b = product.b.data + j;
    Doubles sums[rows][span] = {};
    for (size_t k = 0; k < product.b.rows; k++, a += product.depthStep, b += product.b.cols) {
      Doubles right[span];
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) right[v] = loadPart<span>(b, v, last);
      FISHER_UNROLL
      for (size_t r = 0; r < rows; r++) {
        FISHER_UNROLL
        for (size_t v = 0; v < span; v++) sums[r][v] += right[v] * a[r * rowStep];
      }
    }
    const double alpha = product.alpha;
    const double beta = product.beta;
    const Output out = product.out;
    // Every load comes before any store: a masked store would stall the next row's load.
    FISHER_UNROLL
    for (size_t r = 0; r < rows; r++) {
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) {
        sums[r][v] *= alpha;
        if (beta != 0) sums[r][v] += loadPart<span>(out.row(i + r) + j, v, last) * beta;
      }
    }
    FISHER_UNROLL
    for (size_t r = 0; r < rows; r++) storeRow<span>(out.row(i + r) + j, sums[r], last);
  }
};

struct ThinColumns {
  template <size_t span>
  static void run(const ThinProduct& product, size_t i, size_t rows, size_t j) {
    withCount<ThinTile<span>, thinRows>(rows, product, i, j);
  }
};

void multiplyThin(const ThinProduct& product) {
  const Output out = product.out;
  const size_t vectors = (out.cols + lanes - 1) / lanes;
  for (size_t i = 0, rows = 0; i < out.rows; i += rows) {
    rows = out.rows - i > 2 * thinRows ? thinRows : nextGroup(out.rows - i, thinRows);
    for (size_t v = 0, span = 0; v < vectors; v += span) {
      if (product.lowerOnly && v * lanes >= i + rows) break;
      span = vectors - v <= thinSpan ? vectors - v : nextGroup(vectors - v, thinSpan);
      withCount<ThinColumns, thinSpan>(span, product, i, rows, v * lanes);
    }
  }
}

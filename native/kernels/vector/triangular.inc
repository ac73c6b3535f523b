// Cholesky's factor and its solves, on rows that are packed in strips: [column][one vector of
// rows]. A vector holds one column of several rows, so substitution needs no sum across lanes.

constexpr size_t groupStrips = DoubleTile::span;

// Columns [j, j + lanes) of `span` strips, less their products with the earlier columns of L.
template <size_t span>
FISHER_INLINE void reduceTile(const StripSolve& solve, Doubles (&sums)[lanes][span]) {
  FISHER_UNROLL
  for (size_t r = 0; r < lanes; r++) {
    FISHER_UNROLL
    for (size_t v = 0; v < span; v++)
      sums[r][v] = load(solve.rows + v * solve.stride + (solve.column + r) * lanes);
  }
  for (size_t at = solve.from * lanes; at < solve.column * lanes; at += lanes) {
    Doubles known[span];
    FISHER_UNROLL
    for (size_t v = 0; v < span; v++) known[v] = load(solve.rows + v * solve.stride + at);
    FISHER_UNROLL
    for (size_t r = 0; r < lanes; r++) {
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) sums[r][v] -= known[v] * solve.factor[at + r];
    }
  }
}

struct ForwardTile {
  template <size_t span>
  static void run(StripSolve solve) {
    Doubles sums[lanes][span];
    reduceTile<span>(solve, sums);
    const double* corner = solve.factor + solve.column * lanes;
    FISHER_UNROLL
    for (size_t r = 0; r < lanes; r++) {
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) {
        FISHER_UNROLL
        for (size_t q = 0; q < r; q++) sums[r][v] -= sums[q][v] * corner[q * lanes + r];
        sums[r][v] *= solve.reciprocals[r];
        store(solve.rows + v * solve.stride + (solve.column + r) * lanes, sums[r][v]);
      }
    }
  }
};

struct BackwardTile {
  template <size_t span>
  static void run(StripSolve solve) {
    Doubles solved[lanes][span];
    const double* corner = solve.factor + solve.column * lanes;
    FISHER_UNROLL
    for (size_t step = 1; step <= lanes; step++) {
      const size_t r = lanes - step;
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) {
        double* own = solve.rows + v * solve.stride + (solve.column + r) * lanes;
        Doubles value = load(own);
        FISHER_UNROLL
        for (size_t q = r + 1; q < lanes; q++) value -= solved[q][v] * corner[r * lanes + q];
        solved[r][v] = value * solve.reciprocals[r];
        store(own, solved[r][v]);
      }
    }
    for (size_t at = 0; at < solve.column * lanes; at += lanes) {
      Doubles rest[span];
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) rest[v] = load(solve.rows + v * solve.stride + at);
      FISHER_UNROLL
      for (size_t r = 0; r < lanes; r++) {
        FISHER_UNROLL
        for (size_t v = 0; v < span; v++) rest[v] -= solved[r][v] * solve.factor[at + r];
      }
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) store(solve.rows + v * solve.stride + at, rest[v]);
    }
  }
};

void solveForward(const StripSolve& solve) {
  withCount<ForwardTile, groupStrips>(solve.strips, solve);
}

void solveBackward(const StripSolve& solve) {
  withCount<BackwardTile, groupStrips>(solve.strips, solve);
}

// The lanes above the diagonal may hold anything, and reach no others.
bool factorCorner(double* strip, size_t column, double* reciprocals) {
  Doubles sums[lanes][1];
  reduceTile<1>({strip, reciprocals, column, strip, 0, 1, 0}, sums);
  FISHER_UNROLL
  for (size_t r = 0; r < lanes; r++) {
    const double pivot = sums[r][0][r];
    if (!(pivot > 0 && pivot < HUGE_VAL)) return false;
    const double root = std::sqrt(pivot);
    reciprocals[r] = 1 / root;
    sums[r][0] *= reciprocals[r];
    store(strip + (column + r) * lanes, sums[r][0]);
    strip[(column + r) * lanes + r] = root;
    FISHER_UNROLL
    for (size_t q = r + 1; q < lanes; q++) sums[q][0] -= sums[r][0] * sums[r][0][q];
  }
  return true;
}

void rowsToStrip(Input rows, size_t width, double addend, double* strip) {
  size_t j = 0;
  for (; rows.rows == lanes && j + lanes <= width; j += lanes) {
    Doubles square[lanes];
    FISHER_UNROLL
    for (size_t i = 0; i < lanes; i++) square[i] = load(rows.row(i) + j) + addend;
    transposeSquare(square);
    FISHER_UNROLL
    for (size_t i = 0; i < lanes; i++) store(strip + (j + i) * lanes, square[i]);
  }
  for (; j < width || j % lanes != 0; j++) {
    store(strip + j * lanes, Doubles{});
    for (size_t i = 0; j < width && i < rows.rows; i++)
      strip[j * lanes + i] = rows.row(i)[j] + addend;
  }
}

void stripToRows(const double* strip, size_t width, const double* shift, Output rows) {
  size_t j = 0;
  for (; rows.rows == lanes && j + lanes <= width; j += lanes) {
    Doubles square[lanes];
    FISHER_UNROLL
    for (size_t i = 0; i < lanes; i++) square[i] = load(strip + (j + i) * lanes);
    transposeSquare(square);
    const Doubles less = shift == nullptr ? Doubles{} : load(shift + j);
    FISHER_UNROLL
    for (size_t i = 0; i < lanes; i++) store(rows.row(i) + j, square[i] - less);
  }
  for (; j < width; j++) {
    for (size_t i = 0; i < rows.rows; i++)
      rows.row(i)[j] = strip[j * lanes + i] - (shift == nullptr ? 0 : shift[j]);
  }
}

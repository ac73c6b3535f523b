// The row operations of a small symmetric eigenproblem. Rows are whole vectors long.

void subtractRankTwo(Output m, size_t from, const double* a, const double* u, const double* b,
                     const double* v) {
  for (size_t i = 0; i < m.rows; i++) {
    double* row = m.row(i);
    const Doubles first = Doubles{} + a[i];
    const Doubles second = Doubles{} + b[i];
    for (size_t j = from; j < m.cols; j += lanes)
      store(row + j, load(row + j) - first * load(u + j) - second * load(v + j));
  }
}

struct WeighColumns {
  template <size_t span>
  static void run(Input m, size_t j, const double* weights, double* out) {
    Doubles sums[span] = {};
    for (size_t i = 0; i < m.rows; i++) addRow<span>(sums, weights[i], m.row(i) + j, lanes);
    FISHER_UNROLL
    for (size_t v = 0; v < span; v++) store(out + j + v * lanes, sums[v]);
  }
};

void weighRowsFrom(Input m, size_t from, const double* weights, double* out) {
  for (size_t j = from, span = 0; j < m.cols; j += span * lanes) {
    span = nextGroup((m.cols - j) / lanes, 8);
    withCount<WeighColumns, 8>(span, m, j, weights, out);
  }
}

// The row that one rotation hands to the next stays in registers.
struct RotateColumns {
  template <size_t span>
  static void run(Output m, size_t j, const double* cosines, const double* sines) {
    Doubles carried[span];
    FISHER_UNROLL
    for (size_t v = 0; v < span; v++) carried[v] = load(m.row(m.rows - 1) + j + v * lanes);
    for (size_t i = m.rows - 1; i-- > 0;) {
      const Doubles cosine = Doubles{} + cosines[i];
      const Doubles sine = Doubles{} + sines[i];
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) {
        const Doubles above = load(m.row(i) + j + v * lanes);
        store(m.row(i + 1) + j + v * lanes, sine * above + cosine * carried[v]);
        carried[v] = cosine * above - sine * carried[v];
      }
    }
    FISHER_UNROLL
    for (size_t v = 0; v < span; v++) store(m.data + j + v * lanes, carried[v]);
  }
};

void rotateRows(Output m, const double* cosines, const double* sines) {
  for (size_t j = 0, span = 0; j < m.cols; j += span * lanes) {
    span = nextGroup((m.cols - j) / lanes, 8);
    withCount<RotateColumns, 8>(span, m, j, cosines, sines);
  }
}

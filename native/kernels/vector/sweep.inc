// The two halves of A(A^T P) on one panel of columns. Vectors run along the columns, so no lane is
// wasted however few right-hand sides there are.

constexpr size_t projectSides = tileSums / 2;
constexpr size_t projectRows = 8;
constexpr size_t expandRows = manyRegisters ? 4 : std::min<size_t>(3, lanes);
constexpr size_t expandSides = lanes == 2 ? 5 : tileSums / expandRows;

template <class T>
struct RowBlock {
  const T* x;
  size_t stride;
  size_t rows;
  size_t cols;  // whole vectors
  const double* mean;
  size_t sides;  // the row length of P and y
  size_t width;  // the row length of t
};

template <class T>
struct Project {
  template <size_t sides, size_t span>
  static FISHER_INLINE void tile(const RowBlock<T>& block, size_t j, const double* p, double* t,
                                 size_t ahead) {
    Doubles sums[sides][span];
    FISHER_UNROLL
    for (size_t k = 0; k < sides; k++) {
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) sums[k][v] = load(t + k * block.width + j + v * lanes);
    }
    const T* x = block.x + j;
    for (size_t i = 0; i < block.rows; i++, x += block.stride, p += block.sides) {
      Doubles centred[span];
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) {
        if (v * lanes * sizeof(T) % 64 == 0) __builtin_prefetch(x + ahead + v * lanes);
        centred[v] = load(x + v * lanes) - load(block.mean + j + v * lanes);
      }
      FISHER_UNROLL
      for (size_t k = 0; k < sides; k++) {
        FISHER_UNROLL
        for (size_t v = 0; v < span; v++) sums[k][v] += centred[v] * p[k];
      }
    }
    FISHER_UNROLL
    for (size_t k = 0; k < sides; k++) {
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) store(t + k * block.width + j + v * lanes, sums[k][v]);
    }
  }

  template <size_t sides>
  static void run(RowBlock<T> block, const double* p, double* t, size_t ahead) {
    constexpr size_t span = std::min<size_t>(tileSums / sides, manyRegisters ? 4 : 3);
    size_t j = 0;
    for (; j + span * lanes <= block.cols; j += span * lanes) {
      tile<sides, span>(block, j, p, t, ahead);
    }
    for (; j < block.cols; j += lanes) tile<sides, 1>(block, j, p, t, ahead);
  }
};

template <class T, size_t rows>
struct Expand {
  template <size_t sides>
  static void run(RowBlock<T> block, const double* t, double* y, size_t ahead) {
    Doubles sums[rows][sides] = {};
    for (size_t j = 0; j < block.cols; j += lanes) {
      Doubles centred[rows];
      FISHER_UNROLL
      for (size_t i = 0; i < rows; i++) {
        __builtin_prefetch(block.x + i * block.stride + j + ahead);
        centred[i] = load(block.x + i * block.stride + j) - load(block.mean + j);
      }
      FISHER_UNROLL
      for (size_t k = 0; k < sides; k++) {
        const Doubles weights = load(t + k * block.width + j);
        FISHER_UNROLL
        for (size_t i = 0; i < rows; i++) sums[i][k] += centred[i] * weights;
      }
    }
    FISHER_UNROLL
    for (size_t k = 0; k < sides; k++) {
      Doubles column[rows];
      FISHER_UNROLL
      for (size_t i = 0; i < rows; i++) column[i] = sums[i][k];
      const Doubles totals = sumEach<rows>(column);
      FISHER_UNROLL
      for (size_t i = 0; i < rows; i++) y[i * block.sides + k] += totals[i];
    }
  }
};

template <class T>
RowBlock<T> rowBlock(const DenseData& panel, size_t first, size_t rows, size_t sides,
                     size_t width) {
  return {static_cast<const T*>(panel.values.data) + first * panel.stride,
          panel.stride,
          rows,
          panel.cols / lanes * lanes,
          panel.mean,
          sides,
          width};
}

template <class T>
void projectPanelOf(const DenseData& panel, Input p, double* t, size_t width) {
  for (size_t first = 0; first < panel.rows; first += projectRows) {
    const size_t rows = std::min(projectRows, panel.rows - first);
    const auto block = rowBlock<T>(panel, first, rows, p.cols, width);
    const size_t ahead = first + 2 * rows <= panel.rows ? rows * panel.stride : 0;
    for (size_t k = 0, sides = 0; k < p.cols; k += sides) {
      sides = nextGroup(p.cols - k, projectSides);
      withCount<Project<T>, projectSides>(sides, block, p.row(first) + k, t + k * width, ahead);
    }
    for (size_t j = block.cols; j < panel.cols; j++) {
      for (size_t i = 0; i < rows; i++) {
        const double centred = block.x[i * panel.stride + j] - panel.mean[j];
        for (size_t k = 0; k < p.cols; k++) t[k * width + j] += centred * p.row(first + i)[k];
      }
    }
  }
}

template <class T, size_t rows>
void expandBlock(const DenseData& panel, size_t first, const double* t, size_t width, Output y) {
  const auto block = rowBlock<T>(panel, first, rows, y.cols, width);
  const size_t ahead = first + 3 * rows <= panel.rows ? 2 * rows * panel.stride : 0;
  for (size_t k = 0, sides = 0; k < y.cols; k += sides) {
    sides = nextGroup(y.cols - k, expandSides);
    withCount<Expand<T, rows>, expandSides>(sides, block, t + k * width, y.row(first) + k, ahead);
  }
  for (size_t j = block.cols; j < panel.cols; j++) {
    for (size_t i = 0; i < rows; i++) {
      const double centred = block.x[i * panel.stride + j] - panel.mean[j];
      for (size_t k = 0; k < y.cols; k++) y.row(first + i)[k] += centred * t[k * width + j];
    }
  }
}

template <class T>
void expandPanelOf(const DenseData& panel, const double* t, size_t width, Output y) {
  size_t i = 0;
  for (; i + expandRows <= panel.rows; i += expandRows)
    expandBlock<T, expandRows>(panel, i, t, width, y);
  for (; i < panel.rows; i++) expandBlock<T, 1>(panel, i, t, width, y);
}

// Integers go through the tiles of floats, a block at a time. Tiles of their own would be little
// quicker, and three times the code.
constexpr size_t integerRows = 24;
constexpr size_t integerWidth = 192;

template <class T>
struct CopyAsFloats {
  static void run(const T* x, const DenseData& block, size_t ahead, float* out) {
    for (size_t i = 0; i < block.rows; i++, x += block.stride, out += integerWidth) {
      size_t j = 0;
      if constexpr (isSmallInteger<T>) {
        for (size_t k = 0; k < block.cols + 63 / sizeof(T); k += 64 / sizeof(T))
          __builtin_prefetch(x + ahead + std::min(k, block.cols - 1));
        for (; j + floatLanes <= block.cols; j += floatLanes) store(out + j, loadFloats(x + j));
      }
      for (; j < block.cols; j++) out[j] = static_cast<float>(x[j]);
    }
  }
};

// The block of a panel of integers whose corner is (top, left), in `floats`.
DenseData floatBlock(const DenseData& panel, size_t top, size_t left, float* floats) {
  const DenseData block = panel.rowRange(top, std::min(panel.rows, top + integerRows))
                              .columnRange(left, std::min(panel.cols, left + integerWidth));
  const size_t ahead = std::min(integerRows, panel.rows - top - block.rows) * panel.stride;
  withElements<CopyAsFloats>(block.values, block, ahead, floats);
  return {{floats, Element::float32}, block.rows, block.cols, integerWidth, block.mean};
}

void projectPanel(const DenseData& panel, Input p, double* t, size_t width) {
  if (panel.values.element == Element::float64) return projectPanelOf<double>(panel, p, t, width);
  if (panel.values.element == Element::float32) return projectPanelOf<float>(panel, p, t, width);
  alignas(64) float floats[integerRows * integerWidth];
  for (size_t top = 0; top < panel.rows; top += integerRows) {
    for (size_t left = 0; left < panel.cols; left += integerWidth) {
      const DenseData block = floatBlock(panel, top, left, floats);
      projectPanelOf<float>(block, p.rowRange(top, top + block.rows), t + left, width);
    }
  }
}

void expandPanel(const DenseData& panel, const double* t, size_t width, Output y) {
  if (panel.values.element == Element::float64) return expandPanelOf<double>(panel, t, width, y);
  if (panel.values.element == Element::float32) return expandPanelOf<float>(panel, t, width, y);
  alignas(64) float floats[integerRows * integerWidth];
  for (size_t top = 0; top < panel.rows; top += integerRows) {
    for (size_t left = 0; left < panel.cols; left += integerWidth) {
      const DenseData block = floatBlock(panel, top, left, floats);
      expandPanelOf<float>(block, t + left, width, y.rowRange(top, top + block.rows));
    }
  }
}

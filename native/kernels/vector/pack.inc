// From rows of data to the packed operands of product.inc.

template <class T, bool accumulate>
struct Scan {
  template <size_t rows>
  static void run(RowScan scan) {
    const T* x = static_cast<const T*>(scan.rows.values.data);
    const size_t stride = scan.rows.stride;
    size_t j = 0;
    for (; j + lanes <= scan.rows.cols; j += lanes) {
      const Doubles shift = load(scan.shift + j);
      const Doubles weight = load(scan.weight + j);
      Doubles sum = load(scan.sum + j);
      Doubles squares = load(scan.squares + j);
      FISHER_UNROLL
      for (size_t i = 0; i < rows; i++) {
        __builtin_prefetch(static_cast<const T*>(scan.upcoming) + i * stride + j);
        const Doubles shifted = load(x + i * stride + j) - shift;
        sum += shifted;
        squares += shifted * shifted;
        double* out = scan.out + i * scan.outStride + j;
        store(out, accumulate ? load(out) + shifted * weight : shifted * weight);
      }
      store(scan.sum + j, sum);
      store(scan.squares + j, squares);
    }
    for (; j < scan.rows.cols; j++) {
      for (size_t i = 0; i < rows; i++) {
        const double shifted = x[i * stride + j] - scan.shift[j];
        scan.sum[j] += shifted;
        scan.squares[j] += shifted * shifted;
        double& out = scan.out[i * scan.outStride + j];
        out = (accumulate ? out : 0) + shifted * scan.weight[j];
      }
    }
  }
};

template <class T>
void scanRowsOf(const RowScan& scan) {
  if (scan.accumulate) return withCount<Scan<T, true>, scanGroup>(scan.rows.rows, scan);
  withCount<Scan<T, false>, scanGroup>(scan.rows.rows, scan);
}

template <class T>
struct ScanRows {
  static void run(const T* /*numbers*/, const RowScan& scan) { scanRowsOf<T>(scan); }
};

void scanRows(const RowScan& scan) { withElements<ScanRows>(scan.rows.values, scan); }

// Adding 1.5 * 2^52 leaves the nearest integer in the low bits.
constexpr double rounder = 6755399441055744.0;

// The order of the columns within a row does not matter to a Gram matrix, so four rounded vectors
// merge lane by lane.
FISHER_INLINE void storePairs(uint32_t* pairs, const Doubles* rounded) {
  Longs merged = {};
  FISHER_UNROLL
  for (size_t v = 0; v < 4; v++) merged |= (Longs(rounded[v]) & 0xFFFFU) << (16 * v);
  store(pairs, merged);
}

FISHER_INLINE double sumOfFour(const Doubles* sums) {
  return sumOf(sums[0] + sums[1] + sums[2] + sums[3]);
}

// The width is a multiple of four vectors, here and in snapRow.
double roundRow(const double* row, size_t width, uint32_t* pairs) {
  Doubles squares[4] = {};
  for (size_t j = 0; j < width; j += 4 * lanes) {
    FISHER_UNROLL
    for (size_t v = 0; v < 4; v++) {
      const Doubles values = load(row + j + v * lanes);
      squares[v] += values * values;
    }
  }
  const double norm = std::sqrt(sumOfFour(squares));
  const double factor = norm > 0 ? pairRowLength / norm : 0;
  for (size_t j = 0; j < width; j += 4 * lanes) {
    Doubles rounded[4];
    FISHER_UNROLL
    for (size_t v = 0; v < 4; v++) rounded[v] = load(row + j + v * lanes) * factor + rounder;
    storePairs(pairs + j / 2, rounded);
  }
  return norm / pairRowLength;
}

Snapped snapRow(const double* row, size_t width, double factor, uint32_t* pairs) {
  Doubles squares[4] = {};
  Doubles misses[4] = {};
  for (size_t j = 0; j < width; j += 4 * lanes) {
    Doubles rounded[4];
    FISHER_UNROLL
    for (size_t v = 0; v < 4; v++) {
      const Doubles values = load(row + j + v * lanes);
      rounded[v] = values * factor + rounder;
      const Doubles whole = rounded[v] - rounder;
      const Doubles miss = values * factor - whole;
      squares[v] += whole * whole;
      misses[v] += miss * miss;
    }
    storePairs(pairs + j / 2, rounded);
  }
  return {sumOfFour(squares), sumOfFour(misses)};
}

template <class Vector, class Word>
void packStrip(const Word* rows, size_t depth, Word* strip) {
  constexpr size_t count = lanesOf<Vector>;
  for (size_t k = 0; k < depth; k += count) {
    Vector square[count];
    FISHER_UNROLL
    for (size_t i = 0; i < count; i++) square[i] = loadAs<Vector>(rows + i * depth + k);
    transposeSquare(square);
    FISHER_UNROLL
    for (size_t i = 0; i < count; i++) store(strip + (k + i) * count, square[i]);
  }
}

// From columns of data to the packed operands of product.inc. A vector holds neighbouring columns
// in the data as in a strip, so nothing is transposed.

// Strips lie a power of two apart. Filling several of a strip's lines at once spares the cache.
constexpr size_t packedTogether = 8;

template <class T>
struct PackColumns {
  static void run(const T* x, DenseData a, size_t depth, double* strips) {
    const size_t whole = a.cols / lanes * lanes;
    for (size_t top = 0; top < a.rows; top += packedTogether) {
      const size_t bottom = std::min(a.rows, top + packedTogether);
      const size_t ahead = std::min(packedTogether, a.rows - bottom) * a.stride;
      for (size_t j = 0; j < whole; j += lanes) {
        const Doubles mean = load(a.mean + j);
        const Doubles scale = load(a.scale + j);
        for (size_t i = top; i < bottom; i++) {
          __builtin_prefetch(x + i * a.stride + j + ahead);
          store(strips + j * depth + i * lanes, (load(x + i * a.stride + j) - mean) * scale);
        }
      }
    }
    for (size_t j = 0; j < a.cols; j += lanes) {
      double* strip = strips + j * depth;
      std::fill(strip + (j < whole ? a.rows * lanes : 0), strip + depth * lanes, 0.0);
    }
    for (size_t j = whole; j < a.cols; j++) {
      for (size_t i = 0; i < a.rows; i++)
        strips[whole * depth + i * lanes + j - whole] =
            (x[i * a.stride + j] - a.mean[j]) * a.scale[j];
    }
  }
};

void packColumns(const DenseData& a, size_t depth, double* strips) {
  withElements<PackColumns>(a.values, a, depth, strips);
}

struct EvenLanes {
  static constexpr size_t at(size_t lane, size_t /*count*/) { return 2 * lane; }
};

// A pair is two rows of one column.
void roundStrip(const double* doubles, size_t depth, bool areWhole, uint32_t* pairs,
                double* steps) {
  const double* halves[] = {doubles, doubles + 2 * depth * lanes};
  Doubles factors[] = {Doubles{} + 1, Doubles{} + 1};
  std::fill_n(steps, floatLanes, 1.0);
  for (size_t v = 0; v < 2 && !areWhole; v++) {
    Doubles squares[2] = {};
    for (size_t k = 0; k < depth; k++) {
      FISHER_UNROLL
      for (size_t r = 0; r < 2; r++) {
        const Doubles values = load(halves[v] + (2 * k + r) * lanes);
        squares[r] += values * values;
      }
    }
    for (size_t lane = 0; lane < lanes; lane++) {
      const double norm = std::sqrt(squares[0][lane] + squares[1][lane]);
      factors[v][lane] = norm > 0 ? pairRowLength / norm : 0;
      steps[v * lanes + lane] = norm / pairRowLength;
    }
  }
  for (size_t k = 0; k < depth; k++) {
    Words merged[2];
    FISHER_UNROLL
    for (size_t v = 0; v < 2; v++) {
      const Doubles upper = load(halves[v] + 2 * k * lanes) * factors[v] + rounder;
      const Doubles lower = load(halves[v] + (2 * k + 1) * lanes) * factors[v] + rounder;
      merged[v] = Words((Longs(upper) & 0xFFFFU) | Longs(lower) << 16U);
    }
    store(pairs + k * floatLanes,
          shuffleLanes<EvenLanes>(merged[0], merged[1], std::make_index_sequence<floatLanes>{}));
  }
}

// The scores of a linear model in floats. Vectors run along the classes.

constexpr size_t screenSpan = 3;

FISHER_INLINE float sumOf(Floats vector) { return static_cast<float>(sumOf(addHalves(vector))); }

template <class T>
struct ShiftAndScale {
  static void run(const T* x, ScreenBlock block) {
    const size_t cols = block.data.cols;
    const double* mean = block.data.mean;
    float* out = block.floats;
    for (size_t i = 0; i < block.data.rows; i++, x += block.data.stride, out += screenStride) {
      Floats sizes{};
      size_t j = 0;
      for (; j + floatLanes <= cols; j += floatLanes) {
        Floats values;
        if constexpr (std::is_same_v<T, double>) {
          values =
              narrow(load(x + j) - load(mean + j), load(x + j + lanes) - load(mean + j + lanes));
        } else {
          values = loadFloats(x + j) - loadFloats(block.shift + j);
        }
        values *= loadFloats(block.scale + j);
        store(out + j, values);
        sizes += Floats(Words(values) & 0x7FFFFFFFU);
      }
      float size = sumOf(sizes);
      for (; j < cols; j++) {
        const double shift = std::is_same_v<T, double> ? mean[j] : block.shift[j];
        out[j] = static_cast<float>(x[j] - shift) * block.scale[j];
        size += std::abs(out[j]);
      }
      block.sizes[i] += size;
    }
  }
};

// Asks for a block of the data a few rows at a time, so that memory works while the tiles do.
class RowLookahead {
 public:
  RowLookahead(const DenseData& block, size_t work)
      : row_(static_cast<const char*>(block.values.data)),
        rowBytes_(block.cols * block.values.itemBytes()),
        strideBytes_(block.stride * block.values.itemBytes()),
        rows_(block.rows),
        work_(work) {}

  FISHER_INLINE void advance(size_t work) {
    for (owed_ += work * rows_; owed_ >= work_; owed_ -= work_, row_ += strideBytes_) {
      for (size_t at = 0; at < rowBytes_; at += 64) __builtin_prefetch(row_ + at, 0, 2);
      __builtin_prefetch(row_ + rowBytes_ - 1, 0, 2);
    }
  }

 private:
  const char* row_;
  size_t rowBytes_;
  size_t strideBytes_;
  size_t rows_;
  size_t work_;
  size_t owed_ = 0;
};

struct ScreenTiles {
  template <size_t span>
  static void run(ScreenBlock block, size_t first, RowLookahead* lookahead) {
    constexpr size_t rows = std::min<size_t>(12, tileSums / span);
    static_assert(screenRows % rows == 0);
    const size_t apart = block.columns * floatLanes;
    const size_t width = block.vectors * floatLanes;
    for (size_t i = 0; i < block.data.rows; i += rows) {
      lookahead->advance(span * std::min(rows, block.data.rows - i));
      const float* x = block.floats + i * screenStride;
      const float* w = block.weights + first * apart;
      Floats sums[rows][span] = {};
      for (const float* end = x + block.data.cols; x < end; x++, w += floatLanes) {
        Floats right[span];
        FISHER_UNROLL
        for (size_t v = 0; v < span; v++) right[v] = loadFloats(w + v * apart);
        FISHER_UNROLL
        for (size_t r = 0; r < rows; r++) {
          FISHER_UNROLL
          for (size_t v = 0; v < span; v++) sums[r][v] += right[v] * x[r * screenStride];
        }
      }
      FISHER_UNROLL
      for (size_t r = 0; r < rows; r++) {
        FISHER_UNROLL
        for (size_t v = 0; v < span; v++) {
          float* scores = block.scores + (i + r) * width + (first + v) * floatLanes;
          store(scores, loadFloats(scores) + sums[r][v]);
        }
      }
    }
  }
};

void screenBlock(const ScreenBlock& block) {
  withElements<ShiftAndScale>(block.data.values, block);
  RowLookahead lookahead(block.upcoming, block.vectors * block.data.rows);
  for (size_t v = 0, span = 0; v < block.vectors; v += span) {
    span = nextGroup(block.vectors - v, screenSpan);
    withCount<ScreenTiles, screenSpan>(span, block, v, &lookahead);
  }
}

template <size_t span>
struct Across {
  static constexpr size_t at(size_t lane, size_t /*count*/) { return lane ^ span; }
};

// Every lane receives the largest of them, or with `adds` their sum.
template <bool adds, size_t span = 1, class Vector>
FISHER_INLINE Vector spread(Vector vector) {
  if constexpr (span == floatLanes) {
    return vector;
  } else {
    const Vector other =
        shuffleLanes<Across<span>>(vector, vector, std::make_index_sequence<floatLanes>{});
    return spread<adds, 2 * span>(adds ? vector + other : (vector > other ? vector : other));
  }
}

int32_t soleLeader(const float* scores, size_t vectors, float margin) {
  Floats best = loadFloats(scores);
  for (size_t v = 1; v < vectors; v++) {
    const Floats next = loadFloats(scores + v * floatLanes);
    best = next > best ? next : best;
  }
  const Floats bar = spread<false>(best) - margin;
  Words places{};
  FISHER_UNROLL
  for (size_t k = 0; k < floatLanes; k++) places[k] = k;
  Words count{};
  Words leaders{};
  for (size_t v = 0; v < vectors; v++, places += static_cast<uint32_t>(floatLanes)) {
    const auto isClose = Words(loadFloats(scores + v * floatLanes) >= bar);
    count -= isClose;
    leaders += isClose & places;
  }
  return spread<true>(count)[0] == 1 ? static_cast<int32_t>(spread<true>(leaders)[0]) : -1;
}

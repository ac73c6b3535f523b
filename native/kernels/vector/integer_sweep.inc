// The two halves of a sweep in floats over 8-bit or 16-bit integers. Converting them twice is
// quicker than keeping floats, which would take up to four times the cache.

template <class T>
FISHER_INLINE Floats shifted(const T* x, const float* shift) {
  return loadFloats(x) - loadFloats(shift);
}

template <class T>
struct IntegerProject {
  template <size_t sides, size_t span>
  static FISHER_INLINE void tile(const T* x, const IntegerRows& block, size_t j, const float* p,
                                 float* t) {
    Floats sums[sides][span] = {};
    const size_t stride = block.data.stride;
    for (size_t i = 0; i < block.data.rows; i++, x += stride, p += block.sides) {
      __builtin_prefetch(x + block.ahead);
      Floats row[span];
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++)
        row[v] = shifted(x + v * floatLanes, block.shift + j + v * floatLanes);
      FISHER_UNROLL
      for (size_t k = 0; k < sides; k++) {
        FISHER_UNROLL
        for (size_t v = 0; v < span; v++) sums[k][v] += row[v] * p[k];
      }
    }
    FISHER_UNROLL
    for (size_t k = 0; k < sides; k++) {
      FISHER_UNROLL
      for (size_t v = 0; v < span; v++) {
        float* sum = t + k * integerSweepWidth + j + v * floatLanes;
        store(sum, loadFloats(sum) + sums[k][v]);
      }
    }
  }

  template <size_t sides>
  static void run(const T* x, IntegerRows block, const float* p, float* t) {
    const size_t cols = block.data.cols;
    size_t j = 0;
    for (; j + roughSpan * floatLanes <= cols; j += roughSpan * floatLanes)
      tile<sides, roughSpan>(x + j, block, j, p, t);
    for (; j < cols; j++) {
      for (size_t i = 0; i < block.data.rows; i++) {
        const float value = x[i * block.data.stride + j] - block.shift[j];
        for (size_t k = 0; k < sides; k++)
          t[k * integerSweepWidth + j] += value * p[i * block.sides + k];
      }
    }
  }
};

template <class T>
struct IntegerExpand {
  // A last tile of fewer rows repeats one, and drops its sums.
  template <size_t sides>
  static void run(const T* x, IntegerRows block, const float* t, double* y) {
    const size_t whole = block.data.cols / floatLanes * floatLanes;
    for (size_t top = 0; top < block.data.rows; top += roughSpan) {
      const size_t count = std::min(roughSpan, block.data.rows - top);
      const T* rows[roughSpan];
      for (size_t i = 0; i < roughSpan; i++)
        rows[i] = x + (top + std::min(i, count - 1)) * block.data.stride;
      Floats sums[roughSpan][sides] = {};
      for (size_t j = 0; j < whole; j += floatLanes) {
        Floats column[roughSpan];
        FISHER_UNROLL
        for (size_t i = 0; i < roughSpan; i++) {
          __builtin_prefetch(rows[i] + j + block.ahead);
          column[i] = shifted(rows[i] + j, block.shift + j);
        }
        FISHER_UNROLL
        for (size_t k = 0; k < sides; k++) {
          const Floats weights = loadFloats(t + k * integerSweepWidth + j);
          FISHER_UNROLL
          for (size_t i = 0; i < roughSpan; i++) sums[i][k] += column[i] * weights;
        }
      }
      FISHER_UNROLL
      for (size_t i = 0; i < roughSpan; i++) {
        FISHER_UNROLL
        for (size_t k = 0; k < sides; k++) {
          if (i < count) y[(top + i) * block.sides + k] += sumOf(addHalves(sums[i][k]));
        }
      }
      for (size_t j = whole; j < block.data.cols; j++) {
        for (size_t i = 0; i < count; i++) {
          const double value = rows[i][j] - block.shift[j];
          for (size_t k = 0; k < sides; k++)
            y[(top + i) * block.sides + k] += value * t[k * integerSweepWidth + j];
        }
      }
    }
  }
};

template <class T>
struct IntegerHalves {
  static void run(const T* x, const IntegerRows& block, const float* p, float* t, double* y) {
    if constexpr (isSmallInteger<T>) {
      for (size_t k = 0, count = 0; k < block.sides; k += count) {
        count = nextGroup(block.sides - k, roughSides);
        float* own = t + k * integerSweepWidth;
        if (p != nullptr) withCount<IntegerProject<T>, roughSides>(count, x, block, p + k, own);
        if (y != nullptr) withCount<IntegerExpand<T>, roughSides>(count, x, block, own, y + k);
      }
    }
  }
};

void projectIntegers(const IntegerRows& block, const float* p, float* t) {
  withElements<IntegerHalves>(block.data.values, block, p, t, nullptr);
}

void expandIntegers(const IntegerRows& block, float* t, double* y) {
  withElements<IntegerHalves>(block.data.values, block, nullptr, t, y);
}

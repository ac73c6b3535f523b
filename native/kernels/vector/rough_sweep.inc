// A(A^T P) in floats. One walk down the rows finishes the last panel of columns and starts the
// next, whose floats take the place of the last one's while that is still in the nearest cache.

constexpr size_t roughSpan = 3;  // vectors along a row, or rows, in a register tile
constexpr size_t roughSides = tileSums / roughSpan;
static_assert(roughWidth % (roughSpan * floatLanes) == 0 && roughRows % roughSpan == 0);

// Asks for a block of the data a few lines at a time, so that memory works while the tiles do. It
// goes down the rows first, so that the look-ups of their pages overlap.
class Lookahead {
 public:
  Lookahead(const DenseData& block, size_t calls)
      : first_(static_cast<const char*>(block.values.data)),
        strideBytes_(block.stride * block.values.itemBytes()),
        lines_(block.rows == roughRows ? block.cols * block.values.itemBytes() / 64 + 1 : 0),
        calls_(calls) {}

  FISHER_INLINE void advance() {
    for (owed_ += lines_; owed_ >= calls_; owed_ -= calls_, first_ += 64) {
      FISHER_UNROLL
      for (size_t i = 0; i < roughRows; i++) __builtin_prefetch(first_ + i * strideBytes_, 0, 2);
    }
  }

 private:
  const char* first_;
  size_t strideBytes_;
  size_t lines_;
  size_t calls_;
  size_t owed_ = 0;
};

template <class T>
struct NarrowRows {
  // One vector of floats in each row.
  static FISHER_INLINE void column(const T* x, const DenseData& block, size_t j, float* out) {
    const Doubles mean[] = {load(block.mean + j), load(block.mean + j + lanes)};
    const Doubles scale[] = {load(block.scale + j), load(block.scale + j + lanes)};
    FISHER_UNROLL
    for (size_t i = 0; i < roughRows; i++, x += block.stride) {
      FISHER_UNROLL
      for (size_t v = 0; v < 2; v++) {
        const Doubles value = (load(x + v * lanes) - mean[v]) * scale[v];
        store(out + i * roughWidth + v * lanes, __builtin_convertvector(value, HalfFloats));
      }
    }
  }

  static void run(const T* x, DenseData block, float* out) {
    size_t j = 0;
    for (; block.rows == roughRows && j + floatLanes <= block.cols; j += floatLanes)
      column(x + j, block, j, out + j);
    if (j == roughWidth) return;
    for (size_t i = 0; i < roughRows; i++, out += roughWidth) {
      std::fill(out + j, out + roughWidth, 0.0F);
      for (size_t k = j; i < block.rows && k < block.cols; k++)
        out[k] = static_cast<float>((x[i * block.stride + k] - block.mean[k]) * block.scale[k]);
    }
  }
};

struct RoughProject {
  template <size_t sides>
  static void run(const float* x, const float* p, size_t pStride, float* t) {
    Floats sums[sides][roughSpan] = {};
    for (size_t i = 0; i < roughRows; i++, x += roughWidth, p += pStride) {
      Floats row[roughSpan];
      FISHER_UNROLL
      for (size_t v = 0; v < roughSpan; v++) row[v] = loadAs<Floats>(x + v * floatLanes);
      FISHER_UNROLL
      for (size_t k = 0; k < sides; k++) {
        FISHER_UNROLL
        for (size_t v = 0; v < roughSpan; v++) sums[k][v] += row[v] * p[k];
      }
    }
    FISHER_UNROLL
    for (size_t k = 0; k < sides; k++) {
      FISHER_UNROLL
      for (size_t v = 0; v < roughSpan; v++) {
        float* sum = t + k * roughWidth + v * floatLanes;
        store(sum, loadAs<Floats>(sum) + sums[k][v]);
      }
    }
  }
};

FISHER_INLINE Doubles addHalves(Floats vector) {
  HalfFloats halves[2];
  std::memcpy(halves, &vector, sizeof(vector));
  return widen(halves[0] + halves[1]);
}

struct RoughExpand {
  template <size_t sides>
  static void run(const float* x, const float* t, double* y, size_t yStride) {
    Floats sums[roughSpan][sides] = {};
    for (size_t j = 0; j < roughWidth; j += floatLanes) {
      Floats column[roughSpan];
      FISHER_UNROLL
      for (size_t i = 0; i < roughSpan; i++) column[i] = loadAs<Floats>(x + i * roughWidth + j);
      FISHER_UNROLL
      for (size_t k = 0; k < sides; k++) {
        const auto weights = loadAs<Floats>(t + k * roughWidth + j);
        FISHER_UNROLL
        for (size_t i = 0; i < roughSpan; i++) sums[i][k] += column[i] * weights;
      }
    }
    FISHER_UNROLL
    for (size_t i = 0; i < roughSpan; i++) {
      FISHER_UNROLL
      for (size_t first = 0; first < sides; first += lanes) {
        constexpr size_t count = std::min(sides, lanes);
        Doubles halves[count] = {};
        FISHER_UNROLL
        for (size_t k = 0; k < count; k++) {
          if (first + k < sides) halves[k] = addHalves(sums[i][first + k]);
        }
        const Doubles totals = sumEach<count>(halves);
        FISHER_UNROLL
        for (size_t k = 0; k < count; k++) {
          if (first + k < sides) y[i * yStride + first + k] += totals[k];
        }
      }
    }
  }
};

void roughSweepRows(const RoughRows& rows) {
  const size_t sides = rows.sides;
  const size_t groups = (sides + roughSides - 1) / roughSides;
  constexpr size_t tileWidth = roughSpan * floatLanes;
  constexpr size_t expandWeight = roughWidth / floatLanes / roughRows;
  Lookahead lookahead(rows.upcoming,
                      groups * (expandWeight * roughRows / roughSpan + roughWidth / tileWidth));
  for (size_t k = 0, count = 0; k < sides && rows.lastT != nullptr; k += count) {
    count = nextGroup(sides - k, roughSides);
    for (size_t i = 0; i < roughRows; i += roughSpan) {
      for (size_t w = 0; w < expandWeight; w++) lookahead.advance();
      withCount<RoughExpand, roughSides>(count, rows.floats + i * roughWidth,
                                         rows.lastT + k * roughWidth, rows.y + i * sides + k,
                                         sides);
    }
  }
  if (rows.data.cols == 0) return;
  withElements<NarrowRows>(rows.data.values, rows.data, rows.floats);
  for (size_t k = 0, count = 0; k < sides; k += count) {
    count = nextGroup(sides - k, roughSides);
    for (size_t j = 0; j < roughWidth; j += tileWidth) {
      lookahead.advance();
      withCount<RoughProject, roughSides>(count, rows.floats + j, rows.p + k, sides,
                                          rows.t + k * roughWidth + j);
    }
  }
}

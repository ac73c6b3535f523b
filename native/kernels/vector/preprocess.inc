// One row's part in the kernels of preprocess.h. The same expressions serve vectors and single
// numbers.

FISHER_INLINE double signedRoot(double value) {
  return std::copysign(std::sqrt(std::abs(value)), value);
}

FISHER_INLINE Doubles signedRoot(Doubles values) {
  const Longs sign = Longs(values) & (uint64_t{1} << 63U);
  Doubles roots = Doubles(Longs(values) ^ sign);
#if FISHER_VECTOR_BYTES == 64
  roots = _mm512_maskz_sqrt_pd(0xFF, roots);
#elif FISHER_VECTOR_BYTES == 32
  roots = _mm256_sqrt_pd(roots);
#else
  for (size_t k = 0; k < lanes; k++) roots[k] = std::sqrt(roots[k]);
#endif
  return Doubles(Longs(roots) | sign);
}

template <class Number>
FISHER_INLINE void tallyValue(Number value, const ColumnTally& tally, size_t j) {
  const Number zero{};
  const Number copies = zero + tally.copies;
  const auto isKnown = value == value;  // NOLINT(misc-redundant-expression): false for NaN
  Number shift = loadAs<Number>(tally.shift + j);
  shift = shift == shift ? shift : value;  // NOLINT(misc-redundant-expression)
  const Number offset = isKnown ? value - shift : zero;
  const Number least = loadAs<Number>(tally.least + j);
  store(tally.shift + j, shift);
  store(tally.sum + j, loadAs<Number>(tally.sum + j) + copies * offset);
  store(tally.squares + j, loadAs<Number>(tally.squares + j) + copies * offset * offset);
  store(tally.gaps + j, loadAs<Number>(tally.gaps + j) + (isKnown ? zero : copies));
  store(tally.zeros + j, loadAs<Number>(tally.zeros + j) + (value == zero ? copies : zero));
  store(tally.least + j, value < least ? value : least);
  if (tally.roots == nullptr) return;
  const Number root = isKnown ? signedRoot(value) : zero;
  store(tally.roots + j, loadAs<Number>(tally.roots + j) + copies * root);
}

template <class T>
struct TallyRow {
  static void run(const T* row, const void* upcoming, size_t width, ColumnTally tally) {
    size_t j = 0;
    for (; j + lanes <= width; j += lanes) {
      __builtin_prefetch(static_cast<const T*>(upcoming) + j);
      tallyValue(load(row + j), tally, j);
    }
    for (; j < width; j++) tallyValue<double>(row[j], tally, j);
  }
};

void tallyRow(Values row, const void* upcoming, size_t width, const ColumnTally& tally) {
  withElements<TallyRow>(row, upcoming, width, tally);
}

// Returns the square of the result, before the row's own factor.
template <class Number>
FISHER_INLINE Number viewValue(Number value, const RowView& view, size_t j) {
  value = value == value ? value : loadAs<Number>(view.fill + j);  // NOLINT(misc-redundant-*)
  if (view.root) value = signedRoot(value);
  value *= loadAs<Number>(view.weights + j);
  const Number before = view.accumulate ? loadAs<Number>(view.out + j) : Number{};
  store(view.out + j, before + value * view.factor);
  return value * value;
}

template <class T>
struct ViewRow {
  static double run(const T* row, RowView view) {
    const T* upcoming = static_cast<const T*>(view.upcoming);
    Doubles sums{};
    size_t j = 0;
    for (; j + lanes <= view.width; j += lanes) {
      __builtin_prefetch(upcoming + j);
      sums += viewValue(load(row + j), view, j);
    }
    double sum = sumOf(sums);
    for (; j < view.width; j++) sum += viewValue<double>(row[j], view, j);
    return sum;
  }
};

double viewRow(Values row, const RowView& view) { return withElements<ViewRow>(row, view); }

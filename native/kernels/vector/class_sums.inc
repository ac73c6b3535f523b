// Rows on their way into the sums of their classes.

template <class T>
struct AddByClass {
  static void run(const T* x, DenseData a, const uint32_t* codes, Output sums, double* squares) {
    constexpr size_t prefetchBytes = 2048;
    const size_t ahead = prefetchBytes / sizeof(T);
    for (size_t i = 0; i < a.rows; i++, x += a.stride) {
      double* sum = sums.row(readIndex(codes + i, sums.rows));
      size_t j = 0;
      for (; j + lanes <= a.cols; j += lanes) {
        __builtin_prefetch(x + j + ahead);
        const Doubles shifted = load(x + j) - load(a.mean + j);
        store(sum + j, load(sum + j) + shifted);
        store(squares + j, load(squares + j) + shifted * shifted);
      }
      for (; j < a.cols; j++) {
        const double shifted = x[j] - a.mean[j];
        sum[j] += shifted;
        squares[j] += shifted * shifted;
      }
    }
  }
};

void addByClass(const DenseData& a, const uint32_t* codes, Output sums, double* squares) {
  withElements<AddByClass>(a.values, a, codes, sums, squares);
}

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "runtime/failure.h"

namespace fisher {

// A row-major matrix that someone else owns. `data` is null for an absent optional argument.
template <class T>
struct MatrixView {
  T* data = nullptr;
  size_t rows = 0;
  size_t cols = 0;

  [[nodiscard]] T* row(size_t i) const { return data + i * cols; }
  [[nodiscard]] size_t size() const { return rows * cols; }
  [[nodiscard]] MatrixView rowRange(size_t begin, size_t end) const {
    return {row(begin), end - begin, cols};
  }
  operator MatrixView<const T>() const { return {data, rows, cols}; }
};

using Input = MatrixView<const double>;
using Output = MatrixView<double>;

enum class Element : uint8_t { float64, float32, uint8, int8, uint16, int16 };

// The caller's numbers, in any type that is borrowed.
struct Values {
  const void* data = nullptr;
  Element element = Element::float64;

  // Calls visit(numbers), where `numbers` points to their own type.
  template <class Visit>
  [[gnu::always_inline]] auto typed(Visit visit) const {
    if (element == Element::float64) return visit(static_cast<const double*>(data));
    if (element == Element::float32) return visit(static_cast<const float*>(data));
    if (element == Element::uint8) return visit(static_cast<const uint8_t*>(data));
    if (element == Element::int8) return visit(static_cast<const int8_t*>(data));
    if (element == Element::uint16) return visit(static_cast<const uint16_t*>(data));
    return visit(static_cast<const int16_t*>(data));
  }

  [[nodiscard]] bool areIntegers() const { return element > Element::float32; }
  [[nodiscard]] size_t itemBytes() const {
    return typed([](const auto* numbers) { return sizeof(*numbers); });
  }
  [[nodiscard]] Values from(size_t index) const {
    return {static_cast<const char*>(data) + index * itemBytes(), element};
  }
  double operator[](size_t index) const {
    return typed([index](const auto* numbers) -> double { return numbers[index]; });
  }
};

// The stored entries of a sparse matrix, which are never integers.
struct FloatValues {
  const void* data = nullptr;
  bool single = false;

  double operator[](size_t index) const {
    return single ? static_cast<const float*>(data)[index]
                  : static_cast<const double*>(data)[index];
  }
};

// Dense data, read as (x - mean) * scale column by column. Null means 0 and 1.
struct DenseData {
  Values values;
  size_t rows = 0;
  size_t cols = 0;
  size_t stride = 0;
  const double* mean = nullptr;
  const double* scale = nullptr;

  static DenseData of(Input m) { return {{m.data}, m.rows, m.cols, m.cols}; }
  [[nodiscard]] Values row(size_t i) const { return values.from(i * stride); }
  // The numbers as they are, without `mean` and `scale`.
  void copyRow(size_t i, double* out) const {
    row(i).typed([&](const auto* numbers) { std::copy_n(numbers, cols, out); });
  }
  [[nodiscard]] double meanAt(size_t j) const { return mean == nullptr ? 0 : mean[j]; }
  [[nodiscard]] double scaleAt(size_t j) const { return scale == nullptr ? 1 : scale[j]; }
  [[nodiscard]] DenseData rowRange(size_t begin, size_t end) const {
    return {row(begin), end - begin, cols, stride, mean, scale};
  }
  [[nodiscard]] DenseData columnRange(size_t begin, size_t end) const {
    const auto from = [begin](const double* all) { return all == nullptr ? all : all + begin; };
    return {values.from(begin), rows, end - begin, stride, from(mean), from(scale)};
  }
};

[[noreturn]] inline void throwBadIndex() {
  throw Failure("INVALID_ARGUMENT",
                "An index is out of range. Do not change a matrix while a call is using it.");
}

// JavaScript can overwrite a borrowed index at any time, so each is read once and checked on use.
inline size_t readIndex(const uint32_t* at, size_t bound) {
  const size_t index = __atomic_load_n(at, __ATOMIC_RELAXED);
  if (index >= bound) throwBadIndex();
  return index;
}

// Compressed sparse rows.
struct SparseData {
  FloatValues values;
  size_t rows = 0;
  size_t cols = 0;
  size_t stored = 0;
  const uint32_t* indptr = nullptr;
  const uint32_t* indices = nullptr;

  [[nodiscard]] std::pair<size_t, size_t> extent(size_t i) const {
    const size_t end = readIndex(indptr + i + 1, stored + 1);
    return {readIndex(indptr + i, end + 1), end};
  }
  [[nodiscard]] SparseData rowRange(size_t begin, size_t end) const {
    return {values, end - begin, cols, stored, indptr + begin, indices};
  }
  [[nodiscard]] size_t column(size_t position) const { return readIndex(indices + position, cols); }
};

// Room for a sparse result.
struct SparseOutput {
  size_t rows = 0;
  size_t cols = 0;
  std::span<double> values;
  uint32_t* indptr = nullptr;
  uint32_t* indices = nullptr;

  [[nodiscard]] SparseData view() const {
    return {{values.data(), false}, rows, cols, values.size(), indptr, indices};
  }
};

}  // namespace fisher

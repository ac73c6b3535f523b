#pragma once

#include <napi.h>

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "binding/pin.h"
#include "kernels/philox.h"
#include "kernels/views.h"

namespace fisher {

// Stands for a size that the binding accepts whatever it is.
constexpr size_t anySize = SIZE_MAX;

// Checked views of a kernel's named arguments. Nothing that JavaScript passes is trusted: every
// type and length is tested here, and every index where it is used.
class Arguments {
 public:
  explicit Arguments(Napi::Value object);

  bool has(const char* name) const;
  bool flag(const char* name) const;
  double number(const char* name) const;
  // A whole number from 0 to `most`.
  size_t count(const char* name, size_t most = INT32_MAX) const;
  // { seed, stream, draw }
  Philox random(const char* name) const;

  std::span<double> doubles(const char* name, size_t length = anySize);
  // Null when the argument is undefined.
  double* optionalDoubles(const char* name, size_t length);
  std::span<float> floats(const char* name, size_t length);
  std::span<uint8_t> bytes(const char* name, size_t length);
  // An Int32Array or a Uint32Array.
  std::span<uint32_t> words(const char* name, size_t length = anySize);
  // An array of any Element, and its length.
  std::pair<Values, size_t> values(const char* name);

  // { rows, cols, data: Float64Array }
  Input input(const char* name, size_t rows = anySize, size_t cols = anySize);
  Output output(const char* name, size_t rows = anySize, size_t cols = anySize);
  Output optionalOutput(const char* name, size_t rows, size_t cols);
  // { rows, cols, data } of any Element, with the arguments `mean` and `scale` if present.
  DenseData dense(const char* name);
  bool isSparse(const char* name) const;
  SparseData sparse(const char* name, size_t rows = anySize, size_t cols = anySize);
  SparseOutput sparseOutput(const char* name, size_t rows = anySize, size_t cols = anySize);

  // Calls `read` for each object in an array, whose members are meanwhile the arguments.
  void forEach(const char* name, size_t most, const std::function<void()>& read);

  // A getter can run any code, so what was borrowed before it may be gone. Call this last.
  void confirmBorrowed() const;
  // Keeps a borrowed array from being collected, and its memory from being freed.
  struct Held {
    Napi::Reference<Napi::Value> array;
    Pin memory;
  };
  std::vector<Held> holdBorrowed() const;

 private:
  struct Borrowed {
    Napi::Value array;
    napi_typedarray_type type;
    void* data;
    size_t length;
  };
  struct Shaped {
    Napi::Object object;
    size_t rows;
    size_t cols;
  };

  Borrowed borrow(Napi::Value value, const char* name, size_t length);
  std::span<uint32_t> borrowWords(Napi::Value value, const char* name, size_t length);
  Shaped shaped(const char* name, size_t rows, size_t cols) const;
  Output matrix(const char* name, size_t rows, size_t cols);

  Napi::Object object_;
  std::vector<Borrowed> borrowed_;
};

}  // namespace fisher

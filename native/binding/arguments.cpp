#include "binding/arguments.h"

#include <cmath>

#include "runtime/scratch.h"

namespace fisher {
namespace {

void expect(bool holds, const char* name, const char* what) {
  if (!holds) throw Failure("INVALID_ARGUMENT", std::string(name) + " must be " + what + ".");
}

void expectSize(size_t size, size_t wanted, const char* name) {
  if (wanted == anySize || size == wanted) return;
  throw Failure("SHAPE_MISMATCH", std::string(name) + " has a size of " + std::to_string(size) +
                                      " where " + std::to_string(wanted) +
                                      " is needed. Was its buffer detached?");
}

Napi::Object toObject(Napi::Value value, const char* name) {
  expect(value.IsObject(), name, "an object");
  return value.As<Napi::Object>();
}

double toNumber(Napi::Value value, const char* name) {
  expect(value.IsNumber(), name, "a number");
  return value.As<Napi::Number>().DoubleValue();
}

size_t toCount(Napi::Value value, const char* name, size_t most) {
  const double number = toNumber(value, name);
  expect(number >= 0 && number <= static_cast<double>(most) && number == std::floor(number), name,
         "a whole number in range");
  return static_cast<size_t>(number);
}

Values toValues(napi_typedarray_type type, const void* data, const char* name) {
  switch (type) {
    case napi_float32_array:
      return {data, Element::float32};
    case napi_uint8_array:
    case napi_uint8_clamped_array:
      return {data, Element::uint8};
    case napi_int8_array:
      return {data, Element::int8};
    case napi_uint16_array:
      return {data, Element::uint16};
    case napi_int16_array:
      return {data, Element::int16};
    default:
      expect(type == napi_float64_array, name,
             "an array of floats, or of 8-bit or 16-bit integers");
      return {data, Element::float64};
  }
}

}  // namespace

Arguments::Arguments(Napi::Value object) : object_(toObject(object, "The arguments")) {}

bool Arguments::has(const char* name) const { return !object_.Get(name).IsUndefined(); }

bool Arguments::flag(const char* name) const { return object_.Get(name).ToBoolean().Value(); }

double Arguments::number(const char* name) const { return toNumber(object_.Get(name), name); }

size_t Arguments::count(const char* name, size_t most) const {
  return toCount(object_.Get(name), name, most);
}

Philox Arguments::random(const char* name) const {
  const Napi::Object key = toObject(object_.Get(name), name);
  return {toCount(key.Get("seed"), name, size_t{1} << 53U),
          static_cast<uint32_t>(toCount(key.Get("stream"), name, UINT32_MAX)),
          static_cast<uint32_t>(toCount(key.Get("draw"), name, UINT32_MAX))};
}

Arguments::Borrowed Arguments::borrow(Napi::Value value, const char* name, size_t length) {
  expect(value.IsTypedArray(), name, "a typed array");
  Borrowed array{value, napi_int8_array, nullptr, 0};
  napi_value buffer = nullptr;
  expect(napi_get_typedarray_info(value.Env(), value, &array.type, &array.length, &array.data,
                                  &buffer, nullptr) == napi_ok,
         name, "readable");
  // Shrinking one would unmap memory under a running kernel.
  expect(!Napi::Object(value.Env(), buffer).Get("resizable").ToBoolean().Value(), name,
         "in a buffer of fixed size");
  expectSize(array.length, length, name);
  return borrowed_.emplace_back(array);
}

std::span<uint32_t> Arguments::borrowWords(Napi::Value value, const char* name, size_t length) {
  const Borrowed array = borrow(value, name, length);
  expect(array.type == napi_int32_array || array.type == napi_uint32_array, name,
         "an array of 32-bit integers");
  return {static_cast<uint32_t*>(array.data), array.length};
}

std::span<double> Arguments::doubles(const char* name, size_t length) {
  const Borrowed array = borrow(object_.Get(name), name, length);
  expect(array.type == napi_float64_array, name, "a Float64Array");
  return {static_cast<double*>(array.data), array.length};
}

double* Arguments::optionalDoubles(const char* name, size_t length) {
  return has(name) ? doubles(name, length).data() : nullptr;
}

std::span<float> Arguments::floats(const char* name, size_t length) {
  const Borrowed array = borrow(object_.Get(name), name, length);
  expect(array.type == napi_float32_array, name, "a Float32Array");
  return {static_cast<float*>(array.data), array.length};
}

std::span<uint8_t> Arguments::bytes(const char* name, size_t length) {
  const Borrowed array = borrow(object_.Get(name), name, length);
  expect(array.type == napi_uint8_array, name, "a Uint8Array");
  return {static_cast<uint8_t*>(array.data), array.length};
}

std::span<uint32_t> Arguments::words(const char* name, size_t length) {
  return borrowWords(object_.Get(name), name, length);
}

std::pair<Values, size_t> Arguments::values(const char* name) {
  const Borrowed array = borrow(object_.Get(name), name, anySize);
  return {toValues(array.type, array.data, name), array.length};
}

Arguments::Shaped Arguments::shaped(const char* name, size_t rows, size_t cols) const {
  const Napi::Object object = toObject(object_.Get(name), name);
  const Shaped shape{object, toCount(object.Get("rows"), name, INT32_MAX),
                     toCount(object.Get("cols"), name, INT32_MAX)};
  expectSize(shape.rows, rows, name);
  expectSize(shape.cols, cols, name);
  return shape;
}

Output Arguments::matrix(const char* name, size_t rows, size_t cols) {
  const Shaped shape = shaped(name, rows, cols);
  const Borrowed array = borrow(shape.object.Get("data"), name, shape.rows * shape.cols);
  expect(array.type == napi_float64_array, name, "a matrix of doubles");
  return {static_cast<double*>(array.data), shape.rows, shape.cols};
}

Input Arguments::input(const char* name, size_t rows, size_t cols) {
  return matrix(name, rows, cols);
}

Output Arguments::output(const char* name, size_t rows, size_t cols) {
  const Output out = matrix(name, rows, cols);
  preferHugePages(out.data, out.size() * sizeof(double));
  return out;
}

Output Arguments::optionalOutput(const char* name, size_t rows, size_t cols) {
  return has(name) ? output(name, rows, cols) : Output{};
}

DenseData Arguments::dense(const char* name) {
  const Shaped shape = shaped(name, anySize, anySize);
  expect(shape.rows > 0 && shape.cols > 0, name, "a matrix with rows and columns");
  const Borrowed array = borrow(shape.object.Get("data"), name, shape.rows * shape.cols);
  return {toValues(array.type, array.data, name),
          shape.rows,
          shape.cols,
          shape.cols,
          optionalDoubles("mean", shape.cols),
          optionalDoubles("scale", shape.cols)};
}

bool Arguments::isSparse(const char* name) const {
  return !toObject(object_.Get(name), name).Get("indptr").IsUndefined();
}

SparseData Arguments::sparse(const char* name, size_t rows, size_t cols) {
  const Shaped shape = shaped(name, rows, cols);
  const Borrowed array = borrow(shape.object.Get("data"), name, anySize);
  expect(array.length <= INT32_MAX, name, "a matrix of at most 2^31 - 1 entries");
  expect(array.type == napi_float64_array || array.type == napi_float32_array, name,
         "a matrix of floats");
  return {{array.data, array.type == napi_float32_array},
          shape.rows,
          shape.cols,
          array.length,
          borrowWords(shape.object.Get("indptr"), name, shape.rows + 1).data(),
          borrowWords(shape.object.Get("indices"), name, array.length).data()};
}

SparseOutput Arguments::sparseOutput(const char* name, size_t rows, size_t cols) {
  const SparseData x = sparse(name, rows, cols);
  expect(!x.values.single, name, "a matrix of doubles");
  const SparseOutput out{x.rows,
                         x.cols,
                         {static_cast<double*>(const_cast<void*>(x.values.data)), x.stored},
                         const_cast<uint32_t*>(x.indptr),
                         const_cast<uint32_t*>(x.indices)};
  preferHugePages(out.values.data(), out.values.size_bytes());
  preferHugePages(out.indptr, x.rows * sizeof(uint32_t));
  preferHugePages(out.indices, x.stored * sizeof(uint32_t));
  return out;
}

void Arguments::forEach(const char* name, size_t most, const std::function<void()>& read) {
  const Napi::Value value = object_.Get(name);
  expect(value.IsArray() && value.As<Napi::Array>().Length() <= most, name, "a short array");
  const auto items = value.As<Napi::Array>();
  const Napi::Object outer = object_;
  for (uint32_t k = 0, count = items.Length(); k < count; k++) {
    object_ = toObject(items.Get(k), name);
    read();
  }
  object_ = outer;
}

void Arguments::confirmBorrowed() const {
  for (const Borrowed& before : borrowed_) {
    expectSize(before.array.As<Napi::TypedArray>().ElementLength(), before.length, "An array");
  }
}

std::vector<Arguments::Held> Arguments::holdBorrowed() const {
  std::vector<Held> held;
  held.reserve(borrowed_.size());
  for (const Borrowed& each : borrowed_) {
    const Napi::Value buffer = each.array.As<Napi::TypedArray>().ArrayBuffer();
    held.push_back({Napi::Persistent(each.array), buffer.IsArrayBuffer() ? pin(buffer) : nullptr});
  }
  return held;
}

}  // namespace fisher

#pragma once

// Reading JavaScript values. Whatever could send the mixer outside its memory is checked here.

#include <napi.h>

#include <cmath>
#include <string>
#include <vector>

#include "io/source.h"

namespace qrt::bindings {

// Far past 24 hours at the highest rate, and exact in a double.
constexpr int64_t kMaxFrames = int64_t{1} << 50;

inline double checked(Napi::Env env, const char* name, double value, double min, double max) {
  if (value >= min && value <= max) return value;
  throw Napi::RangeError::New(env, std::string(name) + " is out of range");
}

class Fields {
 public:
  explicit Fields(Napi::Value value) : object_(value.As<Napi::Object>()) {}

  Napi::Env env() const { return object_.Env(); }
  Napi::Value get(const char* name) const { return object_.Get(name); }
  Fields fields(const char* name) const { return Fields(get(name)); }
  bool flag(const char* name) const { return get(name).As<Napi::Boolean>(); }
  std::string text(const char* name) const { return get(name).As<Napi::String>(); }

  double number(const char* name, double min, double max) const {
    return checked(env(), name, get(name).As<Napi::Number>(), min, max);
  }
  int integer(const char* name, int min, int max) const {
    return static_cast<int>(number(name, min, max));
  }
  int64_t count(const char* name) const {
    return static_cast<int64_t>(number(name, 0, static_cast<double>(kMaxFrames)));
  }

  // Reads an array with `read`, which is given each element.
  template <typename Reader>
  auto list(const char* name, Reader read) const {
    const auto array = get(name).As<Napi::Array>();
    std::vector<decltype(read(Napi::Value()))> items;
    for (uint32_t i = 0; i < array.Length(); i++) items.push_back(read(array.Get(i)));
    return items;
  }

 private:
  Napi::Object object_;
};

// One field of many records, as a Float64Array. Crossing into C++ once a column rather than once
// a value is what keeps large scores quick.
class Column {
 public:
  Column(const Fields& table, const char* name) : env_(table.env()), name_(name) {
    const auto array = table.get(name).As<Napi::TypedArray>();
    if (array.TypedArrayType() != napi_float64_array) {
      throw Napi::TypeError::New(env_, std::string(name) + " must be a Float64Array");
    }
    values_ = array.As<Napi::Float64Array>().Data();
    size_ = array.ElementLength();
  }

  size_t size() const { return size_; }

  double number(size_t row, double min = -1e300, double max = 1e300) const {
    return checked(env_, name_, row < size_ ? values_[row] : NAN, min, max);
  }
  // An index into something of `size` elements.
  size_t index(size_t row, size_t size) const {
    return static_cast<size_t>(number(row, 0, static_cast<double>(size) - 1));
  }
  int64_t count(size_t row) const {
    return static_cast<int64_t>(number(row, 0, static_cast<double>(kMaxFrames)));
  }

 private:
  Napi::Env env_;
  const char* name_;
  const double* values_;
  size_t size_;
};

SampleFormat readSampleFormat(const Fields& format);
SourceLayout readSourceLayout(const Fields& layout);

}  // namespace qrt::bindings

#include "mix/kernels/kernel_set.h"

namespace qrt {
namespace {

struct Portable {
  static constexpr int kWidth = 4;
  struct Type {
    float lanes[kWidth];
  };

  static Type zero() { return {}; }
  static Type splat(float value) { return {{value, value, value, value}}; }
  static Type load(const float* at) { return {{at[0], at[1], at[2], at[3]}}; }

  static Type multiplyAdd(Type a, Type b, Type c) {
    for (int i = 0; i < kWidth; i++) c.lanes[i] += a.lanes[i] * b.lanes[i];
    return c;
  }

  static void storeSums(Type a, Type b, Type c, Type d, float* out) {
    const auto sum = [](Type v) { return (v.lanes[0] + v.lanes[1]) + (v.lanes[2] + v.lanes[3]); };
    out[0] = sum(a);
    out[1] = sum(b);
    out[2] = sum(c);
    out[3] = sum(d);
  }
};

}  // namespace

extern const Kernels kPortableKernels = kernelSet<Portable>("portable");

}  // namespace qrt

#include "kernels/kernel_set.h"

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

  static Type add(Type a, Type b) {
    for (int i = 0; i < kWidth; i++) a.lanes[i] += b.lanes[i];
    return a;
  }

  static Type subtract(Type a, Type b) {
    for (int i = 0; i < kWidth; i++) a.lanes[i] -= b.lanes[i];
    return a;
  }

  static Type multiply(Type a, Type b) {
    for (int i = 0; i < kWidth; i++) a.lanes[i] *= b.lanes[i];
    return a;
  }

  static Type alternateLow(Type a, Type b) {
    return {{a.lanes[0], b.lanes[0], a.lanes[1], b.lanes[1]}};
  }
  static Type alternateHigh(Type a, Type b) {
    return {{a.lanes[2], b.lanes[2], a.lanes[3], b.lanes[3]}};
  }

  static Type multiplyAdd(Type a, Type b, Type c) {
    for (int i = 0; i < kWidth; i++) c.lanes[i] += a.lanes[i] * b.lanes[i];
    return c;
  }

  static Type gather(Type a, Type b, Type c, Type d) {
    const auto sum = [](Type v) { return (v.lanes[0] + v.lanes[1]) + (v.lanes[2] + v.lanes[3]); };
    return {{sum(a), sum(b), sum(c), sum(d)}};
  }

  static void storeSums(Type left, Type right, float* outLeft, float* outRight) {
    std::memcpy(outLeft, left.lanes, sizeof left);
    std::memcpy(outRight, right.lanes, sizeof right);
  }
};

}  // namespace

extern const Kernels kPortableKernels = kernelSet<Portable, TwoFours<Portable>>("portable");

}  // namespace qrt

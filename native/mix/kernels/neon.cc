#include <arm_neon.h>

#include "mix/kernels/kernel_set.h"

namespace qrt {
namespace {

struct Neon {
  static constexpr int kWidth = 4;
  static constexpr bool kCanDelay = false;
  using Type = float32x4_t;

  static Type zero() { return vdupq_n_f32(0); }
  static Type splat(float value) { return vdupq_n_f32(value); }
  static Type load(const float* at) { return vld1q_f32(at); }
  static Type multiplyAdd(Type a, Type b, Type c) { return vfmaq_f32(c, a, b); }

  static Type gather(Type a, Type b, Type c, Type d) {
    return vpaddq_f32(vpaddq_f32(a, b), vpaddq_f32(c, d));
  }

  static void storeSums(Type left, Type right, float* outLeft, float* outRight) {
    vst1q_f32(outLeft, left);
    vst1q_f32(outRight, right);
  }
};

}  // namespace

extern const Kernels kNeonKernels = kernelSet<Neon>("neon");

}  // namespace qrt

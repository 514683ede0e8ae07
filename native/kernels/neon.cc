#include <arm_neon.h>

#include "kernels/kernel_set.h"

namespace qrt {
namespace {

struct Neon {
  static constexpr int kWidth = 4;
  using Type = float32x4_t;

  static Type zero() { return vdupq_n_f32(0); }
  static Type splat(float value) { return vdupq_n_f32(value); }
  static Type load(const float* at) { return vld1q_f32(at); }
  static Type add(Type a, Type b) { return vaddq_f32(a, b); }
  static Type subtract(Type a, Type b) { return vsubq_f32(a, b); }
  static Type multiply(Type a, Type b) { return vmulq_f32(a, b); }
  static Type alternateLow(Type a, Type b) { return vzip1q_f32(a, b); }
  static Type alternateHigh(Type a, Type b) { return vzip2q_f32(a, b); }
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

extern const Kernels kNeonKernels = kernelSet<Neon, TwoFours<Neon>>("neon");

}  // namespace qrt

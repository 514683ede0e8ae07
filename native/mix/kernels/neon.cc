#include <arm_neon.h>

#include "mix/kernels/kernel_set.h"

namespace qrt {
namespace {

struct Neon {
  static constexpr int kWidth = 4;
  using Type = float32x4_t;

  static Type zero() { return vdupq_n_f32(0); }
  static Type splat(float value) { return vdupq_n_f32(value); }
  static Type load(const float* at) { return vld1q_f32(at); }
  static Type multiplyAdd(Type a, Type b, Type c) { return vfmaq_f32(c, a, b); }

  static void storeSums(Type a, Type b, Type c, Type d, float* out) {
    vst1q_f32(out, vpaddq_f32(vpaddq_f32(a, b), vpaddq_f32(c, d)));
  }
};

}  // namespace

extern const Kernels kNeonKernels = kernelSet<Neon>("neon");

}  // namespace qrt

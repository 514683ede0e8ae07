#include "mix/kernels/avx2_vector.h"
#include "mix/kernels/kernel_set.h"

namespace qrt {
namespace {

struct Avx512 {
  static constexpr int kWidth = 16;
  using Type = __m512;

  static Type zero() { return _mm512_setzero_ps(); }
  static Type splat(float value) { return _mm512_set1_ps(value); }
  static Type load(const float* at) { return _mm512_loadu_ps(at); }
  static Type multiplyAdd(Type a, Type b, Type c) { return _mm512_fmadd_ps(a, b, c); }

  static void storeSums(Type a, Type b, Type c, Type d, float* out) {
    const auto fold = [](Type v) {
      return _mm256_add_ps(_mm512_extractf32x8_ps(v, 0), _mm512_extractf32x8_ps(v, 1));
    };
    Avx2::storeSums(fold(a), fold(b), fold(c), fold(d), out);
  }
};

}  // namespace

extern const Kernels kAvx512Kernels = kernelSet<Avx512>("avx512");

}  // namespace qrt

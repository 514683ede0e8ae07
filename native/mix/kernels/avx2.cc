#include <immintrin.h>

#include "mix/kernels/kernel_set.h"

namespace qrt {
namespace {

struct Avx2 {
  static constexpr int kWidth = 8;
  static constexpr bool kCanDelay = false;
  using Type = __m256;

  static Type zero() { return _mm256_setzero_ps(); }
  static Type splat(float value) { return _mm256_set1_ps(value); }
  static Type load(const float* at) { return _mm256_loadu_ps(at); }
  static Type multiplyAdd(Type a, Type b, Type c) { return _mm256_fmadd_ps(a, b, c); }

  static Type gather(Type a, Type b, Type c, Type d) {
    const Type ab = _mm256_add_ps(_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
    const Type cd = _mm256_add_ps(_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d));
    return _mm256_add_ps(_mm256_shuffle_ps(ab, cd, _MM_SHUFFLE(1, 0, 1, 0)),
                         _mm256_shuffle_ps(ab, cd, _MM_SHUFFLE(3, 2, 3, 2)));
  }

  static void storeSums(Type left, Type right, float* outLeft, float* outRight) {
    const Type both = _mm256_add_ps(_mm256_permute2f128_ps(left, right, 0x20),
                                    _mm256_permute2f128_ps(left, right, 0x31));
    _mm_storeu_ps(outLeft, _mm256_castps256_ps128(both));
    _mm_storeu_ps(outRight, _mm256_extractf128_ps(both, 1));
  }
};

}  // namespace

extern const Kernels kAvx2Kernels = kernelSet<Avx2>("avx2");

}  // namespace qrt

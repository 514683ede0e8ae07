#pragma once

#include <immintrin.h>

namespace qrt {
namespace {

struct Avx2 {
  static constexpr int kWidth = 8;
  using Type = __m256;

  static Type zero() { return _mm256_setzero_ps(); }
  static Type splat(float value) { return _mm256_set1_ps(value); }
  static Type load(const float* at) { return _mm256_loadu_ps(at); }
  static Type multiplyAdd(Type a, Type b, Type c) { return _mm256_fmadd_ps(a, b, c); }

  static void storeSums(Type a, Type b, Type c, Type d, float* out) {
    const Type ab = _mm256_add_ps(_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
    const Type cd = _mm256_add_ps(_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d));
    const Type abcd = _mm256_add_ps(_mm256_shuffle_ps(ab, cd, _MM_SHUFFLE(1, 0, 1, 0)),
                                    _mm256_shuffle_ps(ab, cd, _MM_SHUFFLE(3, 2, 3, 2)));
    _mm_storeu_ps(out, _mm_add_ps(_mm256_castps256_ps128(abcd), _mm256_extractf128_ps(abcd, 1)));
  }
};

}  // namespace
}  // namespace qrt

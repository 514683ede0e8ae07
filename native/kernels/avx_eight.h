#pragma once

// Include <immintrin.h> first.

#include "kernels/oversample_loops.h"

namespace qrt {
namespace {

// Eight floats. AVX-512 uses them too, where sixteen would not fit the problem.
struct AvxEight {
  static constexpr int kWidth = 8;
  using Type = __m256;

  static Type zero() { return _mm256_setzero_ps(); }
  static Type splat(float value) { return _mm256_set1_ps(value); }
  static Type load(const float* at) { return _mm256_loadu_ps(at); }
  static Type add(Type a, Type b) { return _mm256_add_ps(a, b); }
  static Type subtract(Type a, Type b) { return _mm256_sub_ps(a, b); }
  static Type multiply(Type a, Type b) { return _mm256_mul_ps(a, b); }
  static Type multiplyAdd(Type a, Type b, Type c) { return _mm256_fmadd_ps(a, b, c); }
  static Type multiplySubtract(Type a, Type b, Type c) { return _mm256_fnmadd_ps(a, b, c); }

  static Type gather(Type a, Type b, Type c, Type d) {
    const Type ab = add(_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
    const Type cd = add(_mm256_unpacklo_ps(c, d), _mm256_unpackhi_ps(c, d));
    return add(_mm256_shuffle_ps(ab, cd, _MM_SHUFFLE(1, 0, 1, 0)),
               _mm256_shuffle_ps(ab, cd, _MM_SHUFFLE(3, 2, 3, 2)));
  }

  static void storeSums(Type left, Type right, float* outLeft, float* outRight) {
    const Type both =
        add(_mm256_permute2f128_ps(left, right, 0x21), _mm256_blend_ps(left, right, 0xf0));
    _mm_storeu_ps(outLeft, _mm256_castps256_ps128(both));
    _mm_storeu_ps(outRight, _mm256_extractf128_ps(both, 1));
  }

  static void storeSums(const Type (&left)[4], const Type (&right)[4], float* outLeft,
                        float* outRight) {
    storeSums(gather(left[0], left[1], left[2], left[3]),
              gather(right[0], right[1], right[2], right[3]), outLeft, outRight);
  }

  static QRT_INLINE void transpose(Type (&rows)[8]) {
    Type pairs[8], fours[8];
    for (int i = 0; i < 8; i += 2) {
      pairs[i] = _mm256_unpacklo_ps(rows[i], rows[i + 1]);
      pairs[i + 1] = _mm256_unpackhi_ps(rows[i], rows[i + 1]);
    }
    for (int i = 0; i < 4; i++) {
      const int first = i / 2 * 4 + i % 2;
      fours[2 * i] = _mm256_shuffle_ps(pairs[first], pairs[first + 2], _MM_SHUFFLE(1, 0, 1, 0));
      fours[2 * i + 1] = _mm256_shuffle_ps(pairs[first], pairs[first + 2], _MM_SHUFFLE(3, 2, 3, 2));
    }
    for (int i = 0; i < 4; i++) {
      rows[i] = _mm256_permute2f128_ps(fours[i], fours[i + 4], 0x20);
      rows[i + 4] = _mm256_permute2f128_ps(fours[i], fours[i + 4], 0x31);
    }
  }

  static void storeAlternately(float* at, Type even, Type odd) {
    const Type low = _mm256_unpacklo_ps(even, odd), high = _mm256_unpackhi_ps(even, odd);
    _mm256_storeu_ps(at, _mm256_permute2f128_ps(low, high, 0x20));
    _mm256_storeu_ps(at + 8, _mm256_permute2f128_ps(low, high, 0x31));
  }
};

}  // namespace
}  // namespace qrt

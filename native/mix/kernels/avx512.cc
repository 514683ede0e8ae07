// GCC 12 warns about the undefined vectors that its own header makes on purpose.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#else
#include <immintrin.h>
#endif

#include "mix/kernels/kernel_set.h"

namespace qrt {
namespace {

struct Avx512 {
  static constexpr int kWidth = 16;
  static constexpr bool kCanDelay = true;
  using Type = __m512;

  static Type zero() { return _mm512_setzero_ps(); }
  static Type splat(float value) { return _mm512_set1_ps(value); }
  static Type load(const float* at) { return _mm512_loadu_ps(at); }
  static Type multiplyAdd(Type a, Type b, Type c) { return _mm512_fmadd_ps(a, b, c); }

  static Type delay(Type earlier, Type later, int laneCount) {
    const __m512i own =
        _mm512_setr_epi32(16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31);
    return _mm512_permutex2var_ps(earlier, _mm512_sub_epi32(own, _mm512_set1_epi32(laneCount)),
                                  later);
  }

  static Type gather(Type a, Type b, Type c, Type d) {
    const Type ab = _mm512_add_ps(_mm512_unpacklo_ps(a, b), _mm512_unpackhi_ps(a, b));
    const Type cd = _mm512_add_ps(_mm512_unpacklo_ps(c, d), _mm512_unpackhi_ps(c, d));
    return _mm512_add_ps(_mm512_shuffle_ps(ab, cd, _MM_SHUFFLE(1, 0, 1, 0)),
                         _mm512_shuffle_ps(ab, cd, _MM_SHUFFLE(3, 2, 3, 2)));
  }

  static void storeSums(Type left, Type right, float* outLeft, float* outRight) {
    Type both = _mm512_add_ps(_mm512_shuffle_f32x4(left, right, _MM_SHUFFLE(1, 0, 1, 0)),
                              _mm512_shuffle_f32x4(left, right, _MM_SHUFFLE(3, 2, 3, 2)));
    both = _mm512_add_ps(both, _mm512_shuffle_f32x4(both, both, _MM_SHUFFLE(2, 3, 0, 1)));
    _mm_storeu_ps(outLeft, _mm512_castps512_ps128(both));
    _mm_storeu_ps(outRight, _mm512_extractf32x4_ps(both, 2));
  }
};

}  // namespace

extern const Kernels kAvx512Kernels = kernelSet<Avx512>("avx512");

}  // namespace qrt

// GCC 12 warns about the undefined vectors that its own header makes on purpose.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#else
#include <immintrin.h>
#endif

#include "kernels/avx_eight.h"
#include "kernels/kernel_set.h"

namespace qrt {
namespace {

struct Avx512 {
  static constexpr int kWidth = 16;
  using Type = __m512;

  static Type zero() { return _mm512_setzero_ps(); }
  static Type splat(float value) { return _mm512_set1_ps(value); }
  static Type load(const float* at) { return _mm512_loadu_ps(at); }
  static Type multiplyAdd(Type a, Type b, Type c) { return _mm512_fmadd_ps(a, b, c); }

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

extern const Kernels kAvx512Kernels = kernelSet<Avx512, AvxEight>("avx512");

}  // namespace qrt

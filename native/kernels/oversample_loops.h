#pragma once

// The oversampler's inner loops, written once over a vector of eight floats that the including
// file supplies. Beside arithmetic, it has:
//
//   Eight::transpose(rows), Eight::storeAlternately(at, even, odd), and
//   Eight::storeSums(left, right, outLeft, outRight), which adds up each of twice four vectors.

#include <cstring>

#include "kernels/kernels.h"

#if defined(_MSC_VER)
#define QRT_INLINE __forceinline
#else
#define QRT_INLINE inline __attribute__((always_inline))
#endif

namespace qrt {
namespace {

// The left is the real part of one complex signal and the right its imaginary part, which a real
// filter keeps apart. Exchanging the two parts makes each step its own inverse.
template <typename Eight>
struct Transform {
  using Type = typename Eight::Type;
  using Rows = Type[8];

  // A transform of four values, into every other row from `first`.
  static QRT_INLINE void four(const Type (&re)[4], const Type (&im)[4], int first, Rows& outRe,
                              Rows& outIm) {
    const Type aRe = Eight::add(re[0], re[2]), aIm = Eight::add(im[0], im[2]);
    const Type bRe = Eight::subtract(re[0], re[2]), bIm = Eight::subtract(im[0], im[2]);
    const Type cRe = Eight::add(re[1], re[3]), cIm = Eight::add(im[1], im[3]);
    const Type dRe = Eight::subtract(re[1], re[3]), dIm = Eight::subtract(im[1], im[3]);
    outRe[first] = Eight::add(aRe, cRe);
    outIm[first] = Eight::add(aIm, cIm);
    outRe[first + 2] = Eight::add(bRe, dIm);
    outIm[first + 2] = Eight::subtract(bIm, dRe);
    outRe[first + 4] = Eight::subtract(aRe, cRe);
    outIm[first + 4] = Eight::subtract(aIm, cIm);
    outRe[first + 6] = Eight::subtract(bRe, dIm);
    outIm[first + 6] = Eight::add(bIm, dRe);
  }

  // A transform of eight values in each lane.
  static QRT_INLINE void eight(Rows& re, Rows& im) {
    const auto plus = [](const Rows& rows, int i) { return Eight::add(rows[i], rows[i + 4]); };
    const auto minus = [](const Rows& rows, int i) {
      return Eight::subtract(rows[i], rows[i + 4]);
    };
    const Type sumRe[4] = {plus(re, 0), plus(re, 1), plus(re, 2), plus(re, 3)};
    const Type sumIm[4] = {plus(im, 0), plus(im, 1), plus(im, 2), plus(im, 3)};
    const Type root = Eight::splat(0.70710678f), negativeRoot = Eight::splat(-0.70710678f);
    const Type re1 = minus(re, 1), im1 = minus(im, 1), re3 = minus(re, 3), im3 = minus(im, 3);
    const Type restRe[4] = {minus(re, 0), Eight::multiply(Eight::add(re1, im1), root), minus(im, 2),
                            Eight::multiply(Eight::subtract(im3, re3), root)};
    const Type restIm[4] = {minus(im, 0), Eight::multiply(Eight::subtract(im1, re1), root),
                            Eight::subtract(re[6], re[2]),
                            Eight::multiply(Eight::add(re3, im3), negativeRoot)};
    four(sumRe, sumIm, 0, re, im);
    four(restRe, restIm, 1, re, im);
  }

  static QRT_INLINE void times(Type re, Type im, const Octet& factor, Type& outRe, Type& outIm) {
    const Type real = Eight::load(factor.real), imaginary = Eight::load(factor.imaginary);
    outRe = Eight::multiplySubtract(im, imaginary, Eight::multiply(re, real));
    outIm = Eight::multiplyAdd(re, imaginary, Eight::multiply(im, real));
  }

  static QRT_INLINE void turn(Rows& re, Rows& im, const Octet (&twiddles)[8]) {
#pragma GCC unroll 8
    for (int k = 1; k < 8; k++) times(re[k], im[k], twiddles[k], re[k], im[k]);
  }
};

template <typename Eight>
void oversample(const Twiddles& twiddles, const OversamplingFilter& filter, const float* left,
                const float* right, float* outLeft, float* outRight) {
  using Step = Transform<Eight>;
  using Rows = typename Step::Rows;
  Rows workRe[2][8], workIm[2][8];

  for (int b = 0; b < 8; b++) {
    Rows re, im;
    for (int a = 0; a < 8; a++) {
      re[a] = Eight::load(left + 64 * a + 8 * b);
      im[a] = Eight::load(right + 64 * a + 8 * b);
    }
    Step::eight(re, im);
    Step::turn(re, im, twiddles.wide[b]);
    for (int k = 0; k < 8; k++) workRe[0][k][b] = re[k], workIm[0][k][b] = im[k];
  }

  for (int k = 0; k < 8; k++) {
    Rows binsRe, binsIm;
    for (int b = 0; b < 8; b++) binsRe[b] = workRe[0][k][b], binsIm[b] = workIm[0][k][b];
    Step::eight(binsRe, binsIm);
    Step::turn(binsRe, binsIm, twiddles.narrow);
    Eight::transpose(binsRe);
    Eight::transpose(binsIm);
    Step::eight(binsRe, binsIm);
    for (int parity = 0; parity < 2; parity++) {
      Rows re, im;
#pragma GCC unroll 8
      for (int i = 0; i < 8; i++)
        Step::times(binsRe[i], binsIm[i], filter.bins[k][parity][i], re[i], im[i]);
      Step::eight(im, re);
      Eight::transpose(re);
      Eight::transpose(im);
      Step::turn(im, re, twiddles.narrow);
      Step::eight(im, re);
      for (int b = 0; b < 8; b++) workRe[parity][k][b] = re[b], workIm[parity][k][b] = im[b];
    }
  }

  for (int b = 0; b < 8; b++) {
    Rows re[2], im[2];
#pragma GCC unroll 2
    for (int parity = 0; parity < 2; parity++) {
      for (int k = 0; k < 8; k++)
        re[parity][k] = workRe[parity][k][b], im[parity][k] = workIm[parity][k][b];
      Step::turn(im[parity], re[parity], twiddles.wide[b]);
      Step::eight(im[parity], re[parity]);
    }
#pragma GCC unroll 8
    for (int a = 0; a < 8; a++) {
      Eight::storeAlternately(outLeft + 2 * (64 * a + 8 * b), re[0][a], re[1][a]);
      Eight::storeAlternately(outRight + 2 * (64 * a + 8 * b), im[0][a], im[1][a]);
    }
  }
}

template <typename Eight>
void interpolate(const float* terms, Positions positions, double offset, const float* left,
                 const float* right, float* outLeft, float* outRight) {
  // One 32-bit number holds the oversampled frame, the phase, and the place between two phases.
  constexpr int kBetweenBits = 16, kFractionBits = kBetweenBits + kShortPhaseBits;
  static_assert((int64_t{2} * kOversampledFrames << kFractionBits) - 1 <= INT32_MAX);
  alignas(64) int32_t firstSample[kMaxPositions], firstTerm[kMaxPositions];
  alignas(64) float between[kMaxPositions];
  const int count = (positions.count + 3) / 4 * 4;
  for (int i = 0; i < count; i++) {
    const auto fixed =
        static_cast<int32_t>((positions.frames[i] + offset) * (2 << kFractionBits) + 0.5);
    firstSample[i] = (fixed >> kFractionBits) - (kShortTaps / 2 - 1);
    firstTerm[i] =
        ((fixed >> kBetweenBits) & ((1 << kShortPhaseBits) - 1)) * kTapTerms * kShortTaps;
    between[i] = static_cast<float>(fixed & ((1 << kBetweenBits) - 1)) / (1 << kBetweenBits);
  }

  for (int first = 0; first < count; first += 4) {
    typename Eight::Type lefts[4], rights[4];
#pragma GCC unroll 4
    for (int frame = 0; frame < 4; frame++) {
      const float* const at = terms + firstTerm[first + frame];
      const auto share = Eight::splat(between[first + frame]);
      auto taps =
          Eight::multiplyAdd(Eight::load(at + 2 * kShortTaps), share, Eight::load(at + kShortTaps));
      taps = Eight::multiplyAdd(taps, share, Eight::load(at));
      lefts[frame] = Eight::multiply(taps, Eight::load(left + firstSample[first + frame]));
      rights[frame] = Eight::multiply(taps, Eight::load(right + firstSample[first + frame]));
    }
    Eight::storeSums(lefts, rights, outLeft + first, outRight + first);
  }
}

// Eight floats, for an instruction set whose vectors hold four.
template <typename Four>
struct TwoFours {
  struct Type {
    typename Four::Type low, high;
  };

  static QRT_INLINE Type splat(float value) { return {Four::splat(value), Four::splat(value)}; }
  static QRT_INLINE Type load(const float* at) { return {Four::load(at), Four::load(at + 4)}; }
  static QRT_INLINE Type add(Type a, Type b) {
    return {Four::add(a.low, b.low), Four::add(a.high, b.high)};
  }
  static QRT_INLINE Type subtract(Type a, Type b) {
    return {Four::subtract(a.low, b.low), Four::subtract(a.high, b.high)};
  }
  static QRT_INLINE Type multiply(Type a, Type b) {
    return {Four::multiply(a.low, b.low), Four::multiply(a.high, b.high)};
  }
  static QRT_INLINE Type multiplyAdd(Type a, Type b, Type c) {
    return {Four::multiplyAdd(a.low, b.low, c.low), Four::multiplyAdd(a.high, b.high, c.high)};
  }
  static QRT_INLINE Type multiplySubtract(Type a, Type b, Type c) {
    return subtract(c, multiply(a, b));
  }

  // Each round deals the first half of the rows and the second alternately.
  static QRT_INLINE void transpose(Type (&rows)[8]) {
#pragma GCC unroll 3
    for (int round = 0; round < 3; round++) {
      Type dealt[8];
      for (int i = 0; i < 4; i++) {
        dealt[2 * i] = alternate(rows[i].low, rows[i + 4].low);
        dealt[2 * i + 1] = alternate(rows[i].high, rows[i + 4].high);
      }
      for (int i = 0; i < 8; i++) rows[i] = dealt[i];
    }
  }

  static QRT_INLINE void storeAlternately(float* at, Type even, Type odd) {
    const Type both[] = {alternate(even.low, odd.low), alternate(even.high, odd.high)};
    std::memcpy(at, both, sizeof both);
  }

  static QRT_INLINE void storeSums(const Type (&left)[4], const Type (&right)[4], float* outLeft,
                                   float* outRight) {
    const auto gather = [](const Type(&rows)[4]) {
      const auto folded = [&](int i) { return Four::add(rows[i].low, rows[i].high); };
      return Four::gather(folded(0), folded(1), folded(2), folded(3));
    };
    Four::storeSums(gather(left), gather(right), outLeft, outRight);
  }

 private:
  static QRT_INLINE Type alternate(typename Four::Type a, typename Four::Type b) {
    return {Four::alternateLow(a, b), Four::alternateHigh(a, b)};
  }
};

}  // namespace
}  // namespace qrt

#pragma once

#include <cstdint>

#include "base/sample_format.h"

namespace qrt {

// Taps come in groups of the widest vector, so that one table serves every instruction set.
constexpr int kTapGroup = 16;
// Each tap is a parabola in the position between two phases.
constexpr int kTapTerms = 3;

// A polyphase filter, laid out as [phase][group of taps][term][tap in group].
struct SincTable {
  const float* coefficients;
  int tapCount;
  // Sums may start at this tap and wrap round. Adding the largest taps last rounds least.
  int firstSummedTap;
  // The first tap falls this far before the source frame at or before a position.
  int leadFrames;
  int phaseCount;
};

// The oversampler transforms so many frames at a time, as 8 × 8 × 8.
constexpr int kOversampledFrames = 512;
// Between oversampled frames, a short filter is enough. Each of its phases has kTapTerms terms.
constexpr int kShortTaps = 8, kShortPhaseBits = 5;

// Eight complex numbers.
struct alignas(32) Octet {
  float real[8];
  float imaginary[8];
};

// With c as the lane, `wide[b][k]` is e^(-2πi k (8b + c) / 512) and `narrow[k]` e^(-2πi k c / 64).
struct Twiddles {
  Octet wide[8][8];
  Octet narrow[8];
};

// The spectra of the filters that give the even and the odd frames. Bin i + 8j + 64k is lane j of
// `bins[i][parity][k]`.
struct OversamplingFilter {
  Octet bins[8][2][8];
};

constexpr int kMaxPositions = 256;

// Where output frames fall in the source. They never fall or go below 0, and can be read up to the
// next multiple of four.
struct Positions {
  const double* frames;
  int count;
};

// A filter whose frequency is constant. The rows give its two next states and its output, each
// from its two states and its input.
struct FixedFilter {
  double rows[3][3];
};

// The limiter looks at so many points between two samples, through filters of so many taps.
constexpr int kPeakPoints = 7;
constexpr int kPeakTaps = 32;
constexpr int kCellFrames = 16;

// The inner loops, compiled once for each instruction set. Counts are in frames.
struct Kernels {
  const char* name;

  // Each takes interleaved frames apart.
  void (*decodeMono)(SampleFormat, const uint8_t* bytes, int count, float* samples);
  void (*decodeStereo)(SampleFormat, const uint8_t* bytes, int count, float* left, float* right);
  void (*addChannel)(SampleFormat, const uint8_t* bytes, int frameBytes, int count, float weight,
                     float* sum);

  // Each step is `ratio` times the last. Values are written up to the next multiple of kTapGroup.
  void (*fillSeries)(double first, double step, double ratio, int count, double* values);
  // Outputs are written up to the next multiple of four.
  void (*resampleMono)(const SincTable&, Positions, const float* source, float* out);
  void (*resampleStereo)(const SincTable&, Positions, const float* left, const float* right,
                         float* outLeft, float* outRight);
  // Filters a block, as though it were a circle, and gives twice as many frames.
  void (*oversample)(const Twiddles&, const OversamplingFilter&, const float* left,
                     const float* right, float* outLeft, float* outRight);
  // Reads such a block at `positions` + `offset`, in frames of the source.
  void (*interpolate)(const float* terms, Positions, double offset, const float* left,
                      const float* right, float* outLeft, float* outRight);

  void (*multiplyByRamp)(float* values, int count, float first, float step);
  // bus[i] += samples[i] × (first + step × i) × gains[i], where `gains` may be nullptr for all 1.
  void (*accumulate)(float* bus, const float* samples, float first, float step, const float* gains,
                     int count);
  float (*peak)(const float* samples, int count);

  // One stage of a Fourier transform in Pease's form, where every stage has the same shape. Each
  // array is its real parts and then its imaginary: `size` of each, and half as many twiddles.
  void (*butterflies)(const float* values, const float* twiddles, int size, float* out);
  // Its inverse, but for a factor of two.
  void (*undoButterflies)(const float* values, const float* twiddles, int size, float* out);
  // On arrays of that form: out = a × b + base, where `base` may be nullptr; and sum += a × b.
  void (*multiplyComplex)(const float* a, const float* b, int size, const float* base, float* out);
  void (*addProduct)(const float* a, const float* b, int size, float* sum);

  // Filters work in place on pairs of left and right. Each has four numbers of state.
  void (*pairUp)(const float* left, const float* right, int count, double* pairs);
  void (*splitPairs)(const double* pairs, int count, float* left, float* right);
  void (*filterPairs)(const FixedFilter*, int filterCount, double* states, double* pairs,
                      int count);
  // `blend` has the shares of the input, the band-pass and the low-pass.
  void (*sweepPairs)(const double* tangents, double damping, const double* blend, double* state,
                     double* pairs, int count);
  // The first cell starts at sample kPeakTaps / 2 - 1. `taps` is laid out as [tap][point].
  void (*raiseTruePeaks)(const float* samples, const float* taps, int cellCount, float* peaks);

  // True if every sample × scale is a whole number.
  bool (*isWhole)(const float* samples, int count, float scale);
  // Triangular noise of ±1, a function of firstKey + i alone.
  void (*makeDither)(uint32_t firstKey, int count, float* noise);
  // words = samples × scale + noise, rounded to the nearest and clamped to [-scale, scale - 1].
  void (*quantize)(const float* samples, const float* noise, int count, float scale,
                   int32_t* words);
  // Interleaves the low bytes of planes of words that lie `planeStride` apart.
  void (*pack)(const int32_t* words, int planeStride, int channelCount, int count, SampleFormat,
               uint8_t* bytes);
};

// The sets that this processor can run, fastest first, ending with nullptr.
const Kernels* const* availableKernels();

// The fastest set, or the one that QRT_KERNELS names.
const Kernels& kernels();

}  // namespace qrt

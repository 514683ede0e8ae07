#pragma once

// The resampler's inner loop, written once over a vector type that the including file supplies:
//
//   Vec::kWidth, Vec::zero(), Vec::splat(x), Vec::load(p), Vec::multiplyAdd(a, b, c) = a × b + c,
//   Vec::gather(a, b, c, d), in which every fourth lane holds a part of one vector's sum,
//   and Vec::storeSums(left, right, outLeft, outRight), which finishes two such and writes them.

#include "kernels/kernels.h"

namespace qrt {
namespace {

// Four frames go together, which hides the latency of each one's chain of sums and lets one
// transposition finish all four.
constexpr int kBatch = 4;

// Each position as a place in the source and a place in the table.
struct Phases {
  Phases(const SincTable& table, const double* positions, int count) {
    const int phaseCount = table.phaseCount, phaseFloats = table.tapCount * kTapTerms;
    const int leadFrames = table.leadFrames;
    for (int i = 0; i < count; i++) {
      const auto whole = static_cast<int32_t>(positions[i]);
      const double scaled = (positions[i] - whole) * phaseCount;
      const auto phase = static_cast<int32_t>(scaled);
      firstSample[i] = whole - leadFrames;
      firstTerm[i] = phase * phaseFloats;
      between[i] = static_cast<float>(scaled - phase);
    }
  }

  alignas(64) int32_t firstSample[kMaxPositions];
  alignas(64) int32_t firstTerm[kMaxPositions];
  alignas(64) float between[kMaxPositions];
};

template <typename Vec, int kChannels>
inline void filterBatch(const SincTable& table, const Phases& phases, int first,
                        const float* const (&sources)[kChannels],
                        float* const (&outputs)[kChannels]) {
  using Type = typename Vec::Type;
  const int32_t* const firstSample = phases.firstSample + first;
  const float* terms[kBatch];
  Type between[kBatch], sums[kChannels][kBatch];
  for (int frame = 0; frame < kBatch; frame++) {
    terms[frame] = table.coefficients + phases.firstTerm[first + frame];
    between[frame] = Vec::splat(phases.between[first + frame]);
    for (auto& channel : sums) channel[frame] = Vec::zero();
  }

  const intptr_t firstGroup = table.firstSummedTap;
  intptr_t group = firstGroup;
  do {
    for (int lane = 0; lane < kTapGroup; lane += Vec::kWidth) {
      for (int frame = 0; frame < kBatch; frame++) {
        const float* const at = terms[frame] + group * kTapTerms + lane;
        Type taps = Vec::load(at + 2 * kTapGroup);
        taps = Vec::multiplyAdd(taps, between[frame], Vec::load(at + kTapGroup));
        taps = Vec::multiplyAdd(taps, between[frame], Vec::load(at));
        const intptr_t sample = firstSample[frame] + group + lane;
        for (int channel = 0; channel < kChannels; channel++) {
          Type& sum = sums[channel][frame];
          sum = Vec::multiplyAdd(Vec::load(sources[channel] + sample), taps, sum);
        }
      }
    }
    group += kTapGroup;
    if (group == table.tapCount) group = 0;
  } while (group != firstGroup);

  const auto &left = sums[0], &right = sums[kChannels - 1];
  Vec::storeSums(Vec::gather(left[0], left[1], left[2], left[3]),
                 Vec::gather(right[0], right[1], right[2], right[3]), outputs[0] + first,
                 outputs[kChannels - 1] + first);
}

template <typename Vec, int kChannels>
void resample(SincTable table, Positions positions, const float* const (&sources)[kChannels],
              float* const (&outputs)[kChannels]) {
  const int count = (positions.count + kBatch - 1) / kBatch * kBatch;
  const Phases phases(table, positions.frames, count);
  for (int first = 0; first < count; first += kBatch) {
    filterBatch<Vec, kChannels>(table, phases, first, sources, outputs);
  }
}

template <typename Vec>
void resampleMono(const SincTable& table, Positions positions, const float* source, float* out) {
  resample<Vec, 1>(table, positions, {source}, {out});
}

template <typename Vec>
void resampleStereo(const SincTable& table, Positions positions, const float* left,
                    const float* right, float* outLeft, float* outRight) {
  resample<Vec, 2>(table, positions, {left, right}, {outLeft, outRight});
}

// Every sixteen values are the first sixteen, scaled and shifted.
void fillSeries(double first, double step, double ratio, int count, double* __restrict values) {
  constexpr int kLanes = kTapGroup;
  if (ratio == 1) {
    for (int i = 0; i < count; i++) values[i] = first + step * i;
    return;
  }
  double offset[kLanes];
  double power = 1, powerSum = 0;
  for (int lane = 0; lane < kLanes; lane++) {
    offset[lane] = powerSum;
    powerSum += power;
    power *= ratio;
  }
  double value = first, stride = step;
  for (int i = 0; i < count; i += kLanes) {
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; lane++) {
      values[i + lane] = value + offset[lane] * stride;
    }
    value += powerSum * stride;
    stride *= power;
  }
}

}  // namespace
}  // namespace qrt

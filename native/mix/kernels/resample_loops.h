#pragma once

// The resampler's inner loop, written once over a vector type that the including file supplies:
//
//   Vec::kWidth, Vec::zero(), Vec::splat(x), Vec::load(p), Vec::multiplyAdd(a, b, c) = a × b + c,
//   Vec::storeSums(a, b, c, d, out), which writes the sum of each vector's lanes.

#include "mix/kernels/kernels.h"

namespace qrt {
namespace {

// One output frame's view of the table.
template <typename Vec>
struct Phase {
  Phase(const SincTable& table, int32_t whole, float fraction) {
    const float scaled = fraction * static_cast<float>(table.phaseCount);
    const int phase = static_cast<int>(scaled);
    between = Vec::splat(scaled - static_cast<float>(phase));
    terms = table.coefficients + static_cast<intptr_t>(phase) * table.tapCount * kTapTerms;
    firstSample = whole - table.tapCount / 2 + 1;
  }

  // `group` is a multiple of kTapGroup, and `lane` of the vector's width.
  typename Vec::Type taps(int group, int lane) const {
    const float* const at = terms + group * kTapTerms + lane;
    const auto slope =
        Vec::multiplyAdd(Vec::load(at + 2 * kTapGroup), between, Vec::load(at + kTapGroup));
    return Vec::multiplyAdd(slope, between, Vec::load(at));
  }

  typename Vec::Type between;
  const float* terms;
  intptr_t firstSample;
};

// Four frames go together, which hides the latency of each one's chain of sums and lets one
// transposition finish all four.
template <typename Vec, int kChannels>
void resample(const SincTable& table, Positions positions, const float* const (&sources)[kChannels],
              float* const (&outputs)[kChannels]) {
  for (int first = 0; first < positions.count; first += 4) {
    const auto phaseOf = [&](int frame) {
      return Phase<Vec>(table, positions.whole[first + frame], positions.fraction[first + frame]);
    };
    const Phase<Vec> phases[4] = {phaseOf(0), phaseOf(1), phaseOf(2), phaseOf(3)};
    typename Vec::Type sums[kChannels][4];
    for (auto& channel : sums) {
      for (auto& sum : channel) sum = Vec::zero();
    }
    for (int group = 0; group < table.tapCount; group += kTapGroup) {
      for (int lane = 0; lane < kTapGroup; lane += Vec::kWidth) {
        for (int frame = 0; frame < 4; frame++) {
          const auto taps = phases[frame].taps(group, lane);
          for (int channel = 0; channel < kChannels; channel++) {
            const float* const samples = sources[channel] + phases[frame].firstSample;
            sums[channel][frame] =
                Vec::multiplyAdd(Vec::load(samples + group + lane), taps, sums[channel][frame]);
          }
        }
      }
    }
    for (int channel = 0; channel < kChannels; channel++) {
      const auto& sum = sums[channel];
      Vec::storeSums(sum[0], sum[1], sum[2], sum[3], outputs[channel] + first);
    }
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

}  // namespace
}  // namespace qrt

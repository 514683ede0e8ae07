#pragma once

// A note's filters: state-variable ones, integrated by trapezoids. They have the response of the
// bilinear transform, and stay stable however fast their frequency moves.

#include <array>
#include <vector>

#include "base/curve.h"
#include "kernels/kernels.h"

namespace qrt {

enum class FilterKind { kLowPass, kHighPass, kBandPass, kPeak };

struct Filter {
  FilterKind kind;
  // The frequency, in octaves from the sample rate, over the frames of the note.
  Curve octaves;
  double q;
  // At the centre of a peak.
  double gain;
};

// For each filter of a note: its two integrators, each for the left and the right.
using FilterState = std::vector<std::array<double, 4>>;

// After so many frames, what came before them is more than 160 dB down.
int64_t settlingFrames(const std::vector<Filter>& filters);

// Runs one note's filters, a quantum at a time.
class FilterChain {
 public:
  void prepare(const std::vector<Filter>& filters);

  // `frames` count from the note's start. The result is good until the next call.
  std::array<const float*, 2> run(std::array<const float*, 2> input, FrameRange frames,
                                  FilterState& state);

 private:
  void sweep(const Filter& filter, FrameRange frames, std::array<double, 4>& state);

  const std::vector<Filter>* filters_ = nullptr;
  // Of each filter whose frequency is constant.
  std::vector<FixedFilter> fixed_;
  // Left and right, interleaved.
  alignas(64) std::array<double, 2 * kQuantumFrames> pairs_{};
  alignas(64) std::array<std::array<float, kQuantumFrames>, 2> output_{};
};

}  // namespace qrt

#pragma once

#include <array>

#include "mix/plan.h"

namespace qrt {

// The product of a note's envelopes and its track's curves, frame by frame.
class GainCurves {
 public:
  // `frames` are of the mix, and at most a quantum.
  void evaluate(const Note& note, const Track& track, FrameRange frames);

  const float* of(int side) const { return gains_[isShared_ ? 0 : side].data(); }

 private:
  using Gains = std::array<float, kQuantumFrames>;

  alignas(64) std::array<Gains, kSides> gains_{};
  bool isShared_ = true;
};

}  // namespace qrt

#pragma once

#include <array>

#include "plan/plan.h"

namespace qrt {

// The product of a note's envelopes and its track's curves.
class GainCurves {
 public:
  // `frames` are of the mix, and at most a quantum.
  void evaluate(const Note& note, const Track& track, FrameRange frames);

  // bus += samples × gains × level
  void accumulate(int side, const float* samples, float level, float* bus) const;

 private:
  // Most quanta have a straight line for their gain, which needs no table of values.
  struct SideGain {
    void multiply(const CurvePiece& piece, Shape shape, FrameRange frames);

    double first;
    double step;
    bool hasValues;
    // If there are any, they multiply the line.
    alignas(64) std::array<float, kQuantumFrames> values;
  };

  std::array<SideGain, kSides> sides_{};
  bool isShared_ = true;
  int frameCount_ = 0;
};

}  // namespace qrt

#pragma once

#include <cstdint>
#include <vector>

#include "base/curve.h"

namespace qrt {

struct OctaveRange {
  double lowest;
  double highest;
};

// A note's way through its source. Speed is 2^octaves, in source frames a frame, and position is
// its integral in closed form. Frames count from the note's start, and so do positions.
class PitchPath {
 public:
  // The curve's frames must not be negative.
  explicit PitchPath(Curve octaves);

  // True if the source is simply copied.
  bool isUnity() const { return isConstant_ && octaves_.points->value == 0; }

  double positionAt(int64_t frame) const;

  // `frames` must not be empty.
  OctaveRange octavesIn(FrameRange frames) const;

  // Writes each frame's position, counted from the source frame that is returned. It may write up
  // to kTapGroup more.
  int64_t fillPositions(FrameRange frames, double* positions) const;

 private:
  double positionOf(const CurvePiece& piece) const;

  Curve octaves_;
  double firstSpeed_;
  bool isConstant_;
  // The position at each point. Empty if the pitch is constant.
  std::vector<double> pointPositions_;
};

}  // namespace qrt

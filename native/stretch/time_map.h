#pragma once

#include <optional>

#include "stretch/onsets.h"

namespace qrt {

// Says which part of the source is heard when. Each attack falls exactly on its stretched time,
// and passes at its own pace; the sound around it makes up the difference.
class TimeMap {
 public:
  struct Place {
    int64_t sourceFrame;
    // The attack that is passing, if one is.
    std::optional<int64_t> onset;
  };

  TimeMap(double stretch, int windowFrames)
      : stretch_(stretch), windowFrames_(windowFrames), onsets_(windowFrames) {}

  Place placeOf(const Pairs& pairs, int64_t stretchedFrame);

 private:
  const double stretch_;
  const int windowFrames_;
  Onsets onsets_;
};

}  // namespace qrt

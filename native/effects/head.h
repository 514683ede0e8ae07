#pragma once

#include <memory>
#include <vector>

#include "effects/convolver.h"

namespace qrt {

// What reaches each ear of a dummy head from each direction round it, at one rate.
class Head {
 public:
  // The first call for a rate takes too long for a thread that is playing.
  static std::shared_ptr<const Head> at(int rate);

  explicit Head(int rate);

  int64_t frameCount() const { return frameCount_; }
  // That of the nearest measured direction, in parts of a quantum.
  std::shared_ptr<const PartedResponse> response(double azimuth, int side) const;

 private:
  int64_t frameCount_;
  std::vector<std::shared_ptr<const PartedResponse>> leftEar_;
};

}  // namespace qrt

#pragma once

#include <deque>
#include <vector>

#include "base/buffers.h"

namespace qrt {

// A look-ahead limiter of the true peak, linked across channels.
//
// Its gain is worked out for each cell of 16 frames, and joined by straight lines. The gain falls
// smoothly before a peak, holds for longer than half a period of the lowest bass, and rises to
// exactly 1 within a second. So it forgets, and a render can start anywhere.
class Limiter {
 public:
  explicit Limiter(int rate);

  // Both are whole quanta.
  int64_t delayFrames() const { return delayFrames_; }
  int64_t memoryFrames() const { return memoryFrames_; }

  // Replaces the samples with those of `delayFrames` before. They must be whole quanta, and
  // have no fewer channels than last time. A ceiling
  // of 0 is none. If `gains` is given, it gets the lowest gain of each quantum.
  void run(Bus& bus, float ceiling, float* gains = nullptr);

 private:
  void measure(int64_t frameCount, float ceiling);
  float nextGain(float allowed);

  const int attackCells_;
  const int holdCells_;
  const int64_t delayFrames_;
  const int64_t memoryFrames_;
  const double releaseFactor_;
  const double releaseStep_;
  std::vector<double> attackWeights_;

  // For each channel: `delayFrames` of earlier input, and then the new.
  std::vector<AlignedVector<float>> lines_;
  std::vector<float> cellPeaks_;
  int64_t cellCount_ = 0;
  // The cells that may yet be the lowest of a hold, with the gains that they allow.
  std::deque<std::pair<int64_t, float>> lows_;
  double released_ = 1;
  // The last `attackCells_` shortfalls from a gain of 1.
  std::deque<double> shortfalls_;
  int cellsSinceShortfall_;
  // At the start of each cell that is still to come out.
  std::deque<float> gains_;
};

}  // namespace qrt

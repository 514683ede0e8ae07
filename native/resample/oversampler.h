#pragma once

#include <array>
#include <memory>
#include <vector>

#include "resample/sinc_bank.h"
#include "resample/source_window.h"

namespace qrt {

// Resamples in two steps, as a non-uniform FFT does. The long filter is applied to a block of the
// source by FFT, giving twice the frames, and eight taps then read between those. The short filter
// has only to reject images, since the long one makes up for its droop.
//
// Blocks lie on a grid from the note's first frame, so a frame is the same however it is reached.
class Oversampler {
 public:
  explicit Oversampler(const Kernels& set = kernels()) : kernels_(set) {}

  // `halfFrames` is a symmetric filter from its middle outwards, sampled twice a frame.
  static std::unique_ptr<const OversamplingFilter> spectraOf(const std::vector<double>& halfFrames);

  // Positions count from `origin`. Outputs are written up to three frames past their end.
  void run(const SincBank& bank, const SourceWindow& window, int64_t origin, Positions positions,
           float* left, float* right);

 private:
  struct Block {
    alignas(64) std::array<std::array<float, 2 * kOversampledFrames>, kSides> sides;
    uint64_t windowVersion = 0;
    int band = -1;
    int64_t firstFrame = 0;
  };

  const Block& blockAt(const SincBank& bank, const SourceWindow& window, int64_t firstFrame);

  const Kernels& kernels_;
  // Two, since a glide fades from one filter to the next.
  std::array<Block, 2> blocks_{};
  size_t latest_ = 0;
};

}  // namespace qrt

#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "base/buffers.h"
#include "dsp/fourier.h"

namespace qrt {

// One channel of a response, cut into equal parts and transformed.
//
// A real convolution of 2N frames whose ends wrap round with a change of sign is a complex one of
// N, once the second half is taken as the imaginary part and each frame is turned a little. So the
// spectra need no untangling, and their order does not matter.
class PartedResponse {
 public:
  // `partFrames` is a power of two.
  PartedResponse(const float* samples, int64_t frameCount, int partFrames);

 private:
  friend class Convolver;

  const int partFrames_;
  const int partCount_;
  // Each of these is real parts and then imaginary ones.
  AlignedVector<float> turns_;
  AlignedVector<float> spectra_;
};

// Convolves one channel, with no delay.
class Convolver {
 public:
  explicit Convolver(std::shared_ptr<const PartedResponse> response);

  // Replaces samples with their convolution. A call costs as much as a whole part does.
  void run(float* samples, int64_t count);
  // Whether silence in would give nothing but silence out.
  bool isAtRest() const { return silentParts_ > response_->partCount_ && !hasSound_; }

 private:
  void runWithinPart(float* samples, int count);

  const std::shared_ptr<const PartedResponse> response_;
  const int size_;
  ComplexFourier fourier_;
  // The last part of the input, and then what has come of this one.
  AlignedVector<float> input_;
  int filled_ = 0;
  bool hasSound_ = false;
  int silentParts_;
  // The spectra of recent inputs, in a ring. Those of silence are not computed.
  AlignedVector<float> history_;
  std::vector<bool> isSilent_;
  int newest_ = 0;
  // What earlier parts add to this one.
  AlignedVector<float> echoes_;
};

}  // namespace qrt

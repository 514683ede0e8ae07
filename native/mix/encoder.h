#pragma once

#include <cstdint>

#include "base/buffers.h"
#include "base/sample_format.h"

namespace qrt {

// How loud the frames were before they were clamped.
struct PeakReport {
  float peak = 0;
  int64_t overCount = 0;
  // The first frame with a sample past full scale, or -1.
  int64_t firstOverFrame = -1;

  void merge(const PeakReport& other);
};

// Turns a bus into interleaved bytes: integers of 1 to 4 bytes, or 4-byte floats.
class Encoder {
 public:
  // With `dither`, each quantum of each channel gets triangular noise unless it is already exact.
  Encoder(SampleFormat format, bool dither) : format_(format), dither_(dither) {}

  // `frames` is any part of the bus's range.
  void encode(const Bus& bus, FrameRange frames, uint8_t* bytes);

  const PeakReport& report() const { return report_; }

 private:
  void measure(const float* samples, FrameRange frames);
  void toWords(const float* quantum, int64_t firstFrame, int channel, int32_t* words) const;

  SampleFormat format_;
  bool dither_;
  AlignedVector<int32_t> words_;
  PeakReport report_;
};

}  // namespace qrt

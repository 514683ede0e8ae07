#pragma once

#include <atomic>
#include <cstdint>
#include <vector>

#include "mix/mixer.h"

namespace qrt {

// A peak that one thread raises and another takes, without locks.
class PeakMeter {
 public:
  void raise(float value) {
    float seen = peak_.load(std::memory_order_relaxed);
    while (value > seen && !peak_.compare_exchange_weak(seen, value, std::memory_order_relaxed)) {
    }
  }
  float take() { return peak_.exchange(0, std::memory_order_relaxed); }

 private:
  std::atomic<float> peak_{0};
};

// Mixed audio on its way to the device: a ring with one writer, the mixing thread, and one reader,
// the audio callback. The reader never allocates, locks or waits.
class DeviceFeed {
 public:
  // At most a quantum. Its levels travel with it, so that meters show what is being heard.
  struct Block {
    FrameRange frames{};
    std::vector<float> interleaved;
    int outputCount = 0;
    std::array<float, kMaxChannels> outputPeaks{};
    std::array<float, kSides> foldedPeaks{};
    double shortTermPower = 0;
    // What the limiter takes off a gain of 1.
    float reduction = 0;
    int trackCount = 0;
    TrackPeaks trackPeaks{};
  };

  DeviceFeed(int channelCount, int64_t capacityFrames);

  // For the writer. `blockToFill` gives nullptr while the ring is full.
  Block* blockToFill();
  void commit();
  // Says that silence from now on is the end, and no underrun.
  void finish() { isFinished_ = true; }
  int64_t queuedFrames() const { return framesWritten_ - framesRead_; }

  // For the reader. Fills all of `output`, with silence where there is nothing to play.
  void read(float* output, int64_t frameCount, bool deviceRanDry);

  // For any thread.
  std::atomic<bool> isPaused{false};
  // The mix frame after the last one given to the device, or -1.
  std::atomic<int64_t> nextMixFrame{-1};
  std::atomic<int64_t> framesAskedFor{0};
  // Frames of silence given since the last mixed frame.
  std::atomic<int64_t> silentFrames{0};
  std::atomic<int> underrunCount{0};
  // While the writer waits for a source to be decoded, running dry is a wait and no underrun.
  std::atomic<bool> isWaiting{false};
  std::atomic<int> waitCount{0};
  std::atomic<double> shortTermPower{0};
  std::array<PeakMeter, kMaxChannels> outputPeaks;
  std::array<PeakMeter, kSides> foldedPeaks;
  PeakMeter reduction;
  std::array<std::array<PeakMeter, kSides>, kMaxTracks> trackPeaks;

 private:
  int64_t readFromBlock(float* output, int64_t frameCount);

  const int channelCount_;
  std::vector<Block> blocks_;
  std::atomic<uint64_t> blocksWritten_{0};
  std::atomic<uint64_t> blocksRead_{0};
  std::atomic<int64_t> framesWritten_{0};
  std::atomic<int64_t> framesRead_{0};
  std::atomic<bool> isFinished_{false};
  int64_t offsetInBlock_ = 0;
};

}  // namespace qrt

#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <new>
#include <vector>

namespace qrt {

// The mixer works on a fixed grid of quanta that starts at frame 0 of the mix. Each is computed
// from the plan alone, so its samples cannot depend on thread, block size or starting point.
constexpr int kQuantumFrames = 256;

// A note has two sides, left and right.
constexpr int kSides = 2;

constexpr double kPi = 3.14159265358979323846;

// `first` is included and `end` is not.
struct FrameRange {
  int64_t first;
  int64_t end;

  int64_t count() const { return end - first; }
  bool empty() const { return end <= first; }
  FrameRange within(FrameRange other) const {
    return {std::max(first, other.first), std::min(end, other.end)};
  }
  FrameRange shifted(int64_t frames) const { return {first + frames, end + frames}; }
};

inline int64_t floorDivide(int64_t value, int64_t divisor) {
  return value / divisor - (value % divisor < 0);
}

// For frames from 0 on.
inline int64_t quantumStart(int64_t frame) { return frame - frame % kQuantumFrames; }
inline int64_t quantumEnd(int64_t frame) { return quantumStart(frame) + kQuantumFrames; }

template <typename T>
struct CacheLineAllocator {
  using value_type = T;
  static constexpr std::align_val_t kAlignment{64};

  CacheLineAllocator() = default;
  template <typename Other>
  CacheLineAllocator(const CacheLineAllocator<Other>&) {}

  T* allocate(size_t count) { return static_cast<T*>(operator new(count * sizeof(T), kAlignment)); }
  void deallocate(T* memory, size_t) { operator delete(memory, kAlignment); }
  bool operator==(const CacheLineAllocator&) const { return true; }
  bool operator!=(const CacheLineAllocator&) const { return false; }
};

template <typename T>
using AlignedVector = std::vector<T, CacheLineAllocator<T>>;

// Planar samples for a range of the mix.
class Bus {
 public:
  // Silences the bus and moves it to `range`.
  void reset(int channelCount, FrameRange range) {
    channelCount_ = channelCount;
    range_ = range;
    samples_.assign(static_cast<size_t>(channelCount * range.count()), 0.0f);
  }

  // The same samples, taken to lie so many frames later.
  void shift(int64_t frames) { range_ = range_.shifted(frames); }

  int channelCount() const { return channelCount_; }
  FrameRange range() const { return range_; }

  float* at(int channel, int64_t mixFrame) { return samples_.data() + indexOf(channel, mixFrame); }
  const float* at(int channel, int64_t mixFrame) const {
    return samples_.data() + indexOf(channel, mixFrame);
  }

 private:
  int64_t indexOf(int channel, int64_t mixFrame) const {
    return channel * range_.count() + (mixFrame - range_.first);
  }

  int channelCount_ = 0;
  FrameRange range_{};
  AlignedVector<float> samples_;
};

}  // namespace qrt

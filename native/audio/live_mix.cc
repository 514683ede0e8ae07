#include "audio/live_mix.h"

#include <numeric>

namespace qrt {
namespace {

constexpr int kFadeFrames = 2 * kQuantumFrames;
constexpr size_t kShortTermTenths = 30;

}  // namespace

void LiveMix::fadeTo(std::shared_ptr<const Plan> plan) {
  fadingPlan_ = std::exchange(plan_, std::move(plan));
  fadeFramesDone_ = 0;
}

void LiveMix::fill(FrameRange frames, DeviceFeed::Block& block) {
  block.frames = frames;
  block.trackCount = static_cast<int>(plan_->arrangement->tracks.size());
  std::fill_n(block.trackPeaks.begin(), block.trackCount, TrackPeaks::value_type{});
  stretched_.moveTo(quantumStart(frames.first));
  mixer_.mix(*plan_, {quantumStart(frames.first), quantumEnd(frames.first)}, bus_,
             &block.trackPeaks);
  if (fadingPlan_) blendWithFadingPlan(frames);
  measure(block);
  interleave(block);
}

void LiveMix::measure(DeviceFeed::Block& block) {
  block.outputCount = bus_.channelCount();
  for (int channel = 0; channel < block.outputCount; channel++) {
    block.outputPeaks[channel] = kernels().peak(bus_.at(channel, block.frames.first),
                                                static_cast<int>(block.frames.count()));
  }
  powerMeter_.add(bus_, block.frames, plan_->arrangement->ring.speakers());
  auto& powers = powerMeter_.powers;
  if (powers.size() > kShortTermTenths)
    powers.erase(powers.begin(), powers.end() - kShortTermTenths);
  // Until three seconds have been played, the mean is of what there is.
  block.shortTermPower = std::accumulate(powers.begin(), powers.end(), 0.0) /
                         static_cast<double>(std::max<size_t>(1, powers.size()));
}

// A device with too few channels gets a fold-down, and a mono one the mean of that.
void LiveMix::interleave(DeviceFeed::Block& block) {
  const bool foldsDown = bus_.channelCount() > deviceChannelCount_;
  if (foldsDown) plan_->arrangement->ring.foldDown(bus_, otherBus_);
  const Bus& bus = foldsDown ? otherBus_ : bus_;
  std::fill(block.interleaved.begin(), block.interleaved.end(), 0.0f);
  const float share = bus.channelCount() > deviceChannelCount_ ? 0.5f : 1.0f;
  block.foldedPeaks = {};
  // A lone speaker plays on both sides.
  for (int channel = 0;
       channel < std::max(bus.channelCount(), std::min(kSides, deviceChannelCount_)); channel++) {
    const float* const samples = bus.at(channel % bus.channelCount(), block.frames.first);
    if (foldsDown)
      block.foldedPeaks[channel] = kernels().peak(samples, static_cast<int>(block.frames.count()));
    float* const output = &block.interleaved[channel % deviceChannelCount_];
    for (int64_t i = 0; i < block.frames.count(); i++) {
      output[i * deviceChannelCount_] += samples[i] * share;
    }
  }
}

void LiveMix::blendWithFadingPlan(FrameRange frames) {
  mixer_.mix(*fadingPlan_, bus_.range(), otherBus_);
  const int channelCount = std::min(bus_.channelCount(), otherBus_.channelCount());
  for (int channel = 0; channel < channelCount; channel++) {
    float* const samples = bus_.at(channel, frames.first);
    const float* const old = otherBus_.at(channel, frames.first);
    for (int64_t i = 0; i < frames.count() && fadeFramesDone_ + i < kFadeFrames; i++) {
      // In this form, whatever the two plans share comes through exactly.
      const float share = static_cast<float>(fadeFramesDone_ + i) / kFadeFrames;
      samples[i] = old[i] + (samples[i] - old[i]) * share;
    }
  }
  fadeFramesDone_ += frames.count();
  if (fadeFramesDone_ >= kFadeFrames) fadingPlan_.reset();
}

}  // namespace qrt

#include "audio/live_mix.h"

#include <numeric>

#include "dsp/denormals.h"

namespace qrt {
namespace {

constexpr int kFadeFrames = 2 * kQuantumFrames;
constexpr size_t kShortTermTenths = 30;

}  // namespace

LiveMix::LiveMix(std::shared_ptr<const Plan> plan, int64_t firstFrame, int rate,
                 int deviceChannelCount)
    : plan_(std::move(plan)),
      deviceChannelCount_(deviceChannelCount),
      powerMeter_(rate),
      limiter_(rate),
      framesToSkip_(limiter_.delayFrames()) {
  reverb_.start(*plan_, firstFrame);
}

void LiveMix::fadeTo(std::shared_ptr<const Plan> plan) {
  fadingPlan_ = std::exchange(plan_, std::move(plan));
  fadeFramesDone_ = 0;
  fadingFilters_ = filters_;
  reverb_.follow(*plan_);
}

std::string LiveMix::takeFault() {
  const std::string fault = mixer_.takeFault();
  return fault.empty() ? reverb_.takeFault() : fault;
}

void LiveMix::push(FrameRange frames) {
  const DenormalsAsZero denormals(plan_->arrangement->hasEffects());
  Piece& piece =
      pieces_.emplace_back(Piece{frames, static_cast<int>(plan_->arrangement->tracks.size()), {}});
  stretched_.moveTo(quantumStart(frames.first));
  mixWithSend(frames, piece.trackPeaks);
  binaural_.run(plan_->arrangement->ring, bus_, frames, outputs_);
  piece.isBinaural = binaural_.isOn();
  for (int channel = 0; piece.isBinaural && channel < bus_.channelCount(); channel++) {
    piece.speakerPeaks[channel] =
        kernels().peak(bus_.at(channel, frames.first), static_cast<int>(frames.count()));
  }
  limit(&outputs_, frames);
}

void LiveMix::mixWithSend(FrameRange frames, TrackPeaks& peaks) {
  const FrameRange quantum{quantumStart(frames.first), quantumEnd(frames.first)};
  mixer_.mix(*plan_, quantum, {bus_, send_, filters_, &peaks});
  bool sends = plan_->arrangement->reverb.has_value();
  if (fadingPlan_) {
    mixer_.mix(*fadingPlan_, quantum, {otherBus_, otherSend_, fadingFilters_});
    blend(bus_, &otherBus_, frames);
    const bool sent = fadingPlan_->arrangement->reverb.has_value();
    if (sent && !std::exchange(sends, true)) send_.reset(bus_.channelCount(), quantum);
    if (sends) blend(send_, sent ? &otherSend_ : nullptr, frames);
    fadeFramesDone_ += frames.count();
    if (fadeFramesDone_ >= kFadeFrames) fadingPlan_.reset();
  }
  reverb_.add(*plan_, sends ? &send_ : nullptr, frames, bus_);
}

void LiveMix::blend(Bus& bus, const Bus* oldBus, FrameRange frames) const {
  const int channelCount =
      oldBus ? std::min(bus.channelCount(), oldBus->channelCount()) : bus.channelCount();
  for (int channel = 0; channel < channelCount; channel++) {
    float* const samples = bus.at(channel, frames.first);
    for (int64_t i = 0; i < frames.count() && fadeFramesDone_ + i < kFadeFrames; i++) {
      // In this form, whatever the two plans share comes through exactly.
      const float old = oldBus ? *oldBus->at(channel, frames.first + i) : 0;
      const float share = static_cast<float>(fadeFramesDone_ + i) / kFadeFrames;
      samples[i] = old + (samples[i] - old) * share;
    }
  }
}

// With no bus, the frames are silent.
void LiveMix::limit(const Bus* bus, FrameRange frames) {
  for (int64_t first = frames.first; first < frames.end;) {
    if (gatheredFrames_ == 0)
      gathered_.reset(std::max(gathered_.channelCount(), kSides + plan_->arrangement->channelCount),
                      {0, kQuantumFrames});
    const int64_t count = std::min(frames.end - first, kQuantumFrames - gatheredFrames_);
    for (int channel = 0; bus && channel < std::min(bus->channelCount(), gathered_.channelCount());
         channel++) {
      std::copy_n(bus->at(channel, first), count, gathered_.at(channel, gatheredFrames_));
    }
    first += count;
    gatheredFrames_ = (gatheredFrames_ + count) % kQuantumFrames;
    if (gatheredFrames_ > 0) continue;

    float gain = 1;
    limiter_.run(gathered_, plan_->arrangement->ceiling, &gain);
    if (framesToSkip_ > 0) {
      framesToSkip_ -= kQuantumFrames;
      continue;
    }
    limited_.resize(gathered_.channelCount(), std::deque<float>(gains_.size()));
    for (int channel = 0; channel < gathered_.channelCount(); channel++) {
      limited_[channel].insert(limited_[channel].end(), gathered_.at(channel, 0),
                               gathered_.at(channel, 0) + kQuantumFrames);
    }
    gains_.insert(gains_.end(), kQuantumFrames, gain);
  }
}

void LiveMix::flush() { limit(nullptr, {0, limiter_.delayFrames() + kQuantumFrames}); }

bool LiveMix::pop(DeviceFeed::Block& block) {
  if (pieces_.empty() || static_cast<int64_t>(gains_.size()) < pieces_.front().frames.count())
    return false;
  const Piece& piece = pieces_.front();
  const int64_t count = piece.frames.count();
  block.frames = piece.frames;
  block.trackCount = piece.trackCount;
  std::copy_n(piece.trackPeaks.begin(), piece.trackCount, block.trackPeaks.begin());
  block.reduction = 1 - *std::min_element(gains_.begin(), gains_.begin() + count);
  gains_.erase(gains_.begin(), gains_.begin() + count);
  bus_.reset(plan_->arrangement->channelCount, piece.frames);
  ears_.reset(kSides, piece.frames);
  for (int channel = 0; channel < static_cast<int>(limited_.size()); channel++) {
    auto& line = limited_[channel];
    if (channel < kSides) {
      std::copy_n(line.begin(), count, ears_.at(channel, piece.frames.first));
    } else if (channel - kSides < bus_.channelCount()) {
      std::copy_n(line.begin(), count, bus_.at(channel - kSides, piece.frames.first));
    }
    line.erase(line.begin(), line.begin() + count);
  }
  measure(piece, block);
  pieces_.pop_front();
  interleave(block);
  return true;
}

void LiveMix::measure(const Piece& piece, DeviceFeed::Block& block) {
  block.outputCount = bus_.channelCount();
  for (int channel = 0; channel < block.outputCount; channel++) {
    block.outputPeaks[channel] = piece.isBinaural
                                     ? piece.speakerPeaks[channel] * (1 - block.reduction)
                                     : kernels().peak(bus_.at(channel, block.frames.first),
                                                      static_cast<int>(block.frames.count()));
  }
  if (piece.isBinaural) {
    powerMeter_.add(ears_, block.frames, {});
  } else {
    powerMeter_.add(bus_, block.frames, plan_->arrangement->ring.speakers());
  }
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
  for (int side = 0; side < kSides; side++) {
    const float* const samples = ears_.at(side, block.frames.first);
    const float peak = kernels().peak(samples, static_cast<int>(block.frames.count()));
    if (peak == 0) continue;
    block.foldedPeaks[side] += peak;
    const float earShare = deviceChannelCount_ < kSides ? 0.5f : 1.0f;
    float* const output = &block.interleaved[side % deviceChannelCount_];
    for (int64_t i = 0; i < block.frames.count(); i++)
      output[i * deviceChannelCount_] += samples[i] * earShare;
  }
}

}  // namespace qrt

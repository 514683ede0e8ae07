#include "effects/bus_effects.h"

#include "kernels/kernels.h"

namespace qrt {

BusEffects::BusEffects(const Plan& plan, const Response* response, bool mayLimit, bool isBinaural)
    : plan_(plan) {
  const Arrangement& arrangement = *plan.arrangement;
  if (mayLimit && arrangement.ceiling > 0) limiter_.emplace(arrangement.rate);
  if (isBinaural) {
    const auto head = Head::at(arrangement.rate);
    headMemoryFrames_ = head->frameCount() + 2 * kQuantumFrames;
    for (const Speaker& speaker : arrangement.ring.speakers()) heard_.emplace_back(*head, speaker);
  }
  if (!response) return;
  std::vector<std::shared_ptr<const PartedResponse>> parted(response->size());
  for (const ReverbPath& path : pathsOf(*arrangement.reverb, *response, arrangement.channelCount)) {
    const auto& plane = (*response)[path.plane];
    auto& own = parted[path.plane];
    if (!own)
      own = std::make_shared<PartedResponse>(plane.data(), plane.size(), kReverbBlockFrames);
    channels_.emplace_back(path, own);
  }
}

int64_t BusEffects::memoryFrames() const {
  // Two more blocks, since even the rounding of a sum depends on whole parts.
  const int64_t reverbFrames =
      channels_.empty() ? 0 : plan_.arrangement->reverb->frameCount + 2 * kReverbBlockFrames;
  return reverbFrames + headMemoryFrames_ + (limiter_ ? limiter_->memoryFrames() : 0);
}

void BusEffects::addReverb(int64_t block, const Bus& send, Bus& bus) {
  const FrameRange frames = bus.range();
  AlignedVector<float> samples;
  for (Channel& channel : channels_) {
    const float* const sent = send.at(channel.path.from, frames.first);
    samples.assign(sent, sent + frames.count());
    channel.turns.take(block, [&] { channel.convolver.run(samples.data(), frames.count()); });
    kernels().accumulate(bus.at(channel.path.to, frames.first), samples.data(),
                         plan_.outputLevel(channel.path.to), 0, nullptr,
                         static_cast<int>(frames.count()));
  }
}

void BusEffects::makeBinaural(int64_t block, const Bus& bus, Bus& ears) {
  const FrameRange frames = bus.range();
  ears.reset(kSides, frames);
  int channel = 0;
  for (HeardSpeaker& speaker : heard_) {
    const float* const samples = bus.at(channel++, frames.first);
    speaker.turns.take(block, [&] { speaker.binaural.addTo(ears, frames, samples); });
  }
}

void BusEffects::limit(int64_t block, Bus& bus) {
  if (!limiter_) return;
  limiterTurns_.take(block, [&] { limiter_->run(bus, plan_.arrangement->ceiling); });
  bus.shift(-delayFrames());
}

void BusEffects::abandon() {
  for (Channel& channel : channels_) channel.turns.abandon();
  for (HeardSpeaker& speaker : heard_) speaker.turns.abandon();
  limiterTurns_.abandon();
}

}  // namespace qrt

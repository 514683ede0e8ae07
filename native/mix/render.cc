#include "mix/render.h"

#include <exception>
#include <map>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "dsp/denormals.h"
#include "effects/bus_effects.h"
#include "mix/loudness.h"
#include "mix/mixer.h"

namespace qrt {
namespace {

class RenderTeam {
 public:
  RenderTeam(const RenderRequest& request, const Response* response, JobProgress& progress)
      : request_(request),
        progress_(progress),
        effects_(request.plan, response, request.notesEndFrame == INT64_MAX, request.isBinaural),
        blockFrames_(response ? BusEffects::kReverbBlockFrames
                              : quantumEnd(request.blockFrames - 1)),
        mixed_(framesToMix(response != nullptr)),
        nextFrame_(mixed_.first),
        filters_(mixed_.first),
        stretched_(StretchedNotes::Joining::kExact, &progress.cancelled),
        settledFrame_(nextFrame_),
        powerMeter_(std::max(10, request.loudnessRate)) {
    stretched_.moveTo(settledFrame_);
  }

  RenderResult run() {
    const int64_t blockCount = mixed_.count() / blockFrames_ + 1;
    std::vector<std::thread> helpers;
    try {
      for (int64_t i = 1; i < std::min<int64_t>(request_.threadCount, blockCount); i++) {
        helpers.emplace_back([this] { work(); });
      }
    } catch (const std::system_error&) {
      // The threads that did start share the work.
    }
    work();
    for (auto& helper : helpers) helper.join();
    if (failure_) std::rethrow_exception(failure_);
    return {report_, std::move(powerMeter_.powers), truePeakMeter_.finish()};
  }

 private:
  // Effects need frames from before and after those that are wanted.
  FrameRange framesToMix(bool hasReverb) const {
    const int64_t first = std::max<int64_t>(0, request_.frames.first - effects_.memoryFrames());
    const int64_t end = request_.frames.end + effects_.delayFrames();
    const int64_t grid = hasReverb ? blockFrames_ : kQuantumFrames;
    return {first / grid * grid, (end + grid - 1) / grid * grid};
  }

  void abandon() {
    nextFrame_ = mixed_.end;
    filters_.abandon();
    effects_.abandon();
  }

  void work() {
    try {
      const DenormalsAsZero denormals(request_.plan.arrangement->hasEffects());
      const PeakReport report = mixBlocks();
      const std::lock_guard lock(mutex_);
      report_.merge(report);
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      abandon();
    }
  }

  PeakReport mixBlocks() {
    const auto mixer = std::make_unique<Mixer>(stretched_);
    Encoder encoder(request_.format, request_.dither);
    Bus mixed, send, folded;
    Bus& bus = request_.foldsDown ? folded : mixed;
    const int64_t frameBytes = request_.frameBytes();
    std::vector<uint8_t> bytes(blockFrames_ * frameBytes);

    while (!progress_.cancelled) {
      const int64_t start = nextFrame_.fetch_add(blockFrames_);
      const FrameRange block = mixed_.within({start, start + blockFrames_});
      if (block.empty()) break;
      mixBlock(*mixer, block, mixed, send);
      const int64_t index = (start - mixed_.first) / blockFrames_;
      effects_.addReverb(index, send, mixed);
      if (request_.isBinaural) {
        effects_.makeBinaural(index, mixed, folded);
      } else if (request_.foldsDown) {
        request_.plan.arrangement->ring.foldDown(mixed, folded);
      }
      effects_.limit(index, bus);
      const FrameRange frames = request_.frames.within(bus.range());
      if (!frames.empty()) {
        encoder.encode(bus, frames, bytes.data());
        request_.write((frames.first - request_.frames.first) * frameBytes, bytes.data(),
                       frames.count() * frameBytes);
        progress_.framesDone += frames.count();
      }
      settle(start, bus);
    }
    return encoder.report();
  }

  void mixBlock(Mixer& mixer, FrameRange block, Bus& mixed, Bus& send) {
    const int channelCount = request_.plan.arrangement->channelCount;
    const int64_t notesEnd = std::clamp(request_.notesEndFrame, block.first, block.end);
    if (notesEnd > block.first) {
      mixer.mix(request_.plan, block, {mixed, send, filters_});
      if (const std::string fault = mixer.takeFault(); !fault.empty())
        throw std::runtime_error(fault);
    } else {
      send.reset(channelCount, block);
    }
    for (int channel = 0; notesEnd < block.end && channel < channelCount; channel++) {
      std::fill_n(send.at(channel, notesEnd), block.end - notesEnd, 0.0f);
    }
    if (request_.isWetOnly) mixed.reset(channelCount, block);
  }

  // Does what must be done in order of time. A block that is early waits as a copy.
  void settle(int64_t start, const Bus& bus) {
    const bool measures = request_.loudnessRate > 0;
    const std::lock_guard lock(mutex_);
    early_.emplace(start, measures ? bus : Bus());
    while (const auto next = early_.extract(settledFrame_)) {
      settledFrame_ += blockFrames_;
      if (!measures) continue;
      const FrameRange frames = request_.frames.within(next.mapped().range());
      if (frames.empty()) continue;
      const std::vector<Speaker> inFront;
      powerMeter_.add(next.mapped(), frames,
                      request_.foldsDown ? inFront : request_.plan.arrangement->ring.speakers());
      truePeakMeter_.add(next.mapped(), frames);
    }
    stretched_.moveTo(settledFrame_);
  }

  const RenderRequest& request_;
  JobProgress& progress_;
  BusEffects effects_;
  const int64_t blockFrames_;
  const FrameRange mixed_;
  std::atomic<int64_t> nextFrame_;
  FilterRelay filters_;
  StretchedNotes stretched_;

  std::mutex mutex_;
  int64_t settledFrame_;
  std::map<int64_t, Bus> early_;
  PowerMeter powerMeter_;
  TruePeakMeter truePeakMeter_;
  PeakReport report_;
  std::exception_ptr failure_;
};

}  // namespace

RenderResult render(const RenderRequest& request, JobProgress& progress) {
  const Arrangement& arrangement = *request.plan.arrangement;
  if (!arrangement.reverb || request.response)
    return RenderTeam(request, request.response, progress).run();
  const Response response =
      makeResponse(*arrangement.reverb, arrangement.rate, arrangement.channelCount);
  return RenderTeam(request, &response, progress).run();
}

}  // namespace qrt

#include "mix/render.h"

#include <exception>
#include <map>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "mix/loudness.h"
#include "mix/mixer.h"

namespace qrt {
namespace {

class RenderTeam {
 public:
  RenderTeam(const RenderRequest& request, JobProgress& progress)
      : request_(request),
        progress_(progress),
        blockFrames_(quantumEnd(request.blockFrames - 1)),
        nextFrame_(quantumStart(request.frames.first)),
        stretched_(StretchedNotes::Joining::kExact, &progress.cancelled),
        settledFrame_(nextFrame_),
        powerMeter_(std::max(10, request.loudnessRate)) {
    stretched_.moveTo(settledFrame_);
  }

  RenderResult run() {
    const int64_t blockCount = request_.frames.count() / blockFrames_ + 1;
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
  void work() {
    try {
      const PeakReport report = mixBlocks();
      const std::lock_guard lock(mutex_);
      report_.merge(report);
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
      nextFrame_ = request_.frames.end;
    }
  }

  PeakReport mixBlocks() {
    const auto mixer = std::make_unique<Mixer>(stretched_);
    Encoder encoder(request_.format, request_.dither);
    Bus mixed, folded;
    const Bus& bus = request_.foldsDown ? folded : mixed;
    const int64_t frameBytes = request_.frameBytes();
    std::vector<uint8_t> bytes(blockFrames_ * frameBytes);

    while (!progress_.cancelled) {
      const int64_t start = nextFrame_.fetch_add(blockFrames_);
      const FrameRange frames = request_.frames.within({start, start + blockFrames_});
      if (frames.empty()) break;
      mixer->mix(request_.plan, {start, quantumEnd(frames.end - 1)}, mixed);
      if (const std::string fault = mixer->takeFault(); !fault.empty()) {
        throw std::runtime_error(fault);
      }
      if (request_.foldsDown) request_.plan.arrangement->ring.foldDown(mixed, folded);
      encoder.encode(bus, frames, bytes.data());
      request_.write((frames.first - request_.frames.first) * frameBytes, bytes.data(),
                     frames.count() * frameBytes);
      settle(bus);
      progress_.framesDone += frames.count();
    }
    return encoder.report();
  }

  // Does what must be done in order of time. A block that is early waits as a copy.
  void settle(const Bus& bus) {
    const bool measures = request_.loudnessRate > 0;
    const std::lock_guard lock(mutex_);
    early_.emplace(bus.range().first, measures ? bus : Bus());
    while (const auto next = early_.extract(settledFrame_)) {
      settledFrame_ += blockFrames_;
      if (!measures) continue;
      const FrameRange frames = request_.frames.within(next.mapped().range());
      const std::vector<Speaker> inFront;
      powerMeter_.add(next.mapped(), frames,
                      request_.foldsDown ? inFront : request_.plan.arrangement->ring.speakers());
      truePeakMeter_.add(next.mapped(), frames);
    }
    stretched_.moveTo(settledFrame_);
  }

  const RenderRequest& request_;
  JobProgress& progress_;
  const int64_t blockFrames_;
  std::atomic<int64_t> nextFrame_;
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
  return RenderTeam(request, progress).run();
}

}  // namespace qrt

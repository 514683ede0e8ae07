#include "mix/render.h"

#include <exception>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "mix/mixer.h"

namespace qrt {
namespace {

class RenderTeam {
 public:
  RenderTeam(const RenderRequest& request, JobProgress& progress)
      : request_(request),
        progress_(progress),
        blockFrames_(quantumEnd(request.blockFrames - 1)),
        nextFrame_(quantumStart(request.frames.first)) {}

  PeakReport run() {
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
    return report_;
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
    const auto mixer = std::make_unique<Mixer>();
    Encoder encoder(request_.format, request_.dither);
    Bus bus;
    const int64_t frameBytes = request_.plan.arrangement->channelCount * request_.format.byteCount;
    std::vector<uint8_t> bytes(blockFrames_ * frameBytes);

    while (!progress_.cancelled) {
      const int64_t start = nextFrame_.fetch_add(blockFrames_);
      const FrameRange frames = request_.frames.within({start, start + blockFrames_});
      if (frames.empty()) break;
      mixer->mix(request_.plan, {start, quantumEnd(frames.end - 1)}, bus);
      if (const std::string fault = mixer->takeFault(); !fault.empty()) {
        throw std::runtime_error(fault);
      }
      encoder.encode(bus, frames, bytes.data());
      request_.write((frames.first - request_.frames.first) * frameBytes, bytes.data(),
                     frames.count() * frameBytes);
      progress_.framesDone += frames.count();
    }
    return encoder.report();
  }

  const RenderRequest& request_;
  JobProgress& progress_;
  const int64_t blockFrames_;
  std::atomic<int64_t> nextFrame_;
  std::mutex mutex_;
  PeakReport report_;
  std::exception_ptr failure_;
};

}  // namespace

PeakReport render(const RenderRequest& request, JobProgress& progress) {
  return RenderTeam(request, progress).run();
}

}  // namespace qrt

#include "audio/live_reverb.h"

#include <chrono>
#include <cstring>
#include <thread>

#include "kernels/kernels.h"

namespace qrt {
namespace {

// The start of a response is convolved a quantum at a time, and the rest in parts this long.
constexpr int kHeadFrames = 8192;
constexpr auto kLongestWait = std::chrono::milliseconds(55);
// Levels move by this much a frame, which takes them from 0 to 1 in about 12 ms.
constexpr float kRampStep = 1.0f / 512;
// Dragging a slider makes many rooms. Those before these are faded out.
constexpr size_t kMostRooms = 3;

// Detached, so that whoever asks never has to wait for work that is no longer wanted.
template <typename Task>
auto runAside(Task task) {
  std::packaged_task<decltype(task())()> packaged(std::move(task));
  auto result = packaged.get_future();
  std::thread(std::move(packaged)).detach();
  return result;
}

// Moves `level` towards `target` over a piece, and gives the step for each frame.
float approach(float& level, float target, int count) {
  const float most = kRampStep * count * std::max({1.0f, std::fabs(level), std::fabs(target)});
  const float change = std::clamp(target - level, -most, most);
  level = change == target - level ? target : level + change;
  return change / count;
}

}  // namespace

class LiveReverb::Room {
 public:
  Room(const Reverb& reverb, const Response& response, int channelCount) {
    const std::vector<ReverbPath> paths = pathsOf(reverb, response, channelCount);
    for (const ReverbPath& path : paths) {
      const auto& plane = response[path.plane];
      const auto size = static_cast<int64_t>(plane.size()),
                 head = std::min<int64_t>(size, kHeadFrames);
      channels_.push_back(
          {path, Convolver(std::make_shared<PartedResponse>(plane.data(), head, kQuantumFrames)),
           Convolver(
               std::make_shared<PartedResponse>(plane.data() + head, size - head, kHeadFrames)),
           AlignedVector<float>(kHeadFrames),
           // Channels do their long parts at different moments.
           static_cast<int>(channels_.size() * kHeadFrames / paths.size())});
    }
  }

  bool isAtRest() const {
    return inputLevel == 0 &&
           std::all_of(channels_.begin(), channels_.end(), [](const Channel& each) {
             return each.head.isAtRest() && each.rest.isAtRest() &&
                    kernels().peak(each.line.data(), kHeadFrames) == 0;
           });
  }

  struct Ramps {
    float input, inputStep, output, outputStep;
  };

  // Adds what the room gives one channel of the mix.
  void add(int to, const Bus* send, FrameRange frames, const Ramps& ramps, float* wet) {
    const int count = static_cast<int>(frames.count());
    for (Channel& channel : channels_) {
      if (channel.path.to != to) continue;
      alignas(64) float samples[kQuantumFrames] = {};
      if (send && channel.path.from < send->channelCount()) {
        kernels().accumulate(samples, send->at(channel.path.from, frames.first), ramps.input,
                             ramps.inputStep, nullptr, count);
      }
      channel.run(samples, count);
      kernels().accumulate(wet, samples, ramps.output, ramps.outputStep, nullptr, count);
    }
  }

  float inputLevel = 0;
  float outputLevel = 1;

 private:
  struct Channel {
    ReverbPath path;
    Convolver head;
    Convolver rest;
    AlignedVector<float> line;
    int place;

    // Replaces the samples with their reverb.
    void run(float* samples, int count) {
      // The line gives out the last long part's result as it takes in the next.
      alignas(64) float late[kQuantumFrames];
      for (int i = 0; i < count; i++) {
        late[i] = std::exchange(line[place], samples[i]);
        if (++place < kHeadFrames) continue;
        rest.run(line.data(), kHeadFrames);
        place = 0;
      }
      head.run(samples, count);
      kernels().accumulate(samples, late, 1, 0, nullptr, count);
    }
  };
  std::vector<Channel> channels_;
};

struct LiveReverb::Tail {
  int channelCount;
  int64_t frameCount;
  // Interleaved.
  std::vector<float> samples;
  JobProgress progress;
  std::atomic<bool> isReady{false};
};

LiveReverb::LiveReverb() = default;

LiveReverb::~LiveReverb() {
  if (tail_) tail_->progress.cancelled = true;
}

void LiveReverb::start(const Plan& plan, int64_t firstFrame) {
  const auto deadline = std::chrono::steady_clock::now() + kLongestWait;
  const Arrangement& arrangement = *plan.arrangement;
  for (int channel = 0; channel < arrangement.channelCount; channel++)
    outputLevels_.push_back(plan.outputLevel(channel));
  if (!arrangement.reverb) return;
  wanted_ = asked_ = arrangement.reverb;
  rate_ = arrangement.rate;
  channelCount_ = askedChannelCount_ = arrangement.channelCount;
  try {
    const auto response =
        std::make_shared<const Response>(makeResponse(*wanted_, rate_, channelCount_));
    std::future<void> tailDone;
    if (firstFrame > 0) {
      tail_ = std::make_shared<Tail>();
      tail_->channelCount = channelCount_;
      tail_->frameCount = wanted_->frameCount;
      tailDone = runAside([tail = tail_, plan, response, firstFrame] {
        tail->samples.resize(tail->frameCount * tail->channelCount);
        const auto write = [&](int64_t offset, const uint8_t* bytes, size_t byteCount) {
          std::memcpy(&tail->samples[offset / sizeof(float)], bytes, byteCount);
        };
        // One core is left for playing, which may begin before this ends.
        const int threadCount =
            std::max(1, static_cast<int>(std::thread::hardware_concurrency()) - 1);
        RenderRequest request{plan,
                              {firstFrame, firstFrame + tail->frameCount},
                              {SampleCoding::kFloat, 4, false},
                              false,
                              false,
                              0,
                              threadCount,
                              kQuantumFrames,
                              true,
                              write,
                              firstFrame,
                              response.get()};
        request.plan.levels.output = {1, 1};
        render(request, tail->progress);
        tail->isReady = true;
      });
    }
    rooms_.push_back(std::make_unique<Room>(*wanted_, *response, channelCount_));
    rooms_.back()->inputLevel = 1;
    if (tail_ && tailDone.wait_until(deadline) == std::future_status::ready) tailGain_ = 1;
  } catch (const std::runtime_error& error) {
    fault_ = error.what();
  }
}

void LiveReverb::follow(const Plan& plan) {
  // With no reverb in the plan nothing is sent, and the room that there is rings on.
  if (!plan.arrangement->reverb) return;
  wanted_ = plan.arrangement->reverb;
  rate_ = plan.arrangement->rate;
  channelCount_ = plan.arrangement->channelCount;
}

void LiveReverb::adoptNewRoom() {
  if (nextRoom_.valid()) {
    if (nextRoom_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return;
    try {
      rooms_.push_back(nextRoom_.get());
    } catch (const std::runtime_error& error) {
      fault_ = error.what();
    }
  }
  if (wanted_ == asked_ && channelCount_ == askedChannelCount_) return;
  asked_ = wanted_;
  askedChannelCount_ = channelCount_;
  nextRoom_ = runAside([reverb = *wanted_, rate = rate_, channelCount = channelCount_] {
    return std::make_unique<Room>(reverb, makeResponse(reverb, rate, channelCount), channelCount);
  });
}

void LiveReverb::add(const Plan& plan, const Bus* send, FrameRange frames, Bus& bus) {
  if (!wanted_) return;
  adoptNewRoom();
  const int count = static_cast<int>(frames.count());
  std::vector<Room::Ramps> ramps;
  for (size_t index = 0; index < rooms_.size(); index++) {
    Room& room = *rooms_[index];
    const size_t newerCount = rooms_.size() - 1 - index;
    const float input = room.inputLevel, output = room.outputLevel;
    ramps.push_back({input, approach(room.inputLevel, newerCount == 0, count), output,
                     approach(room.outputLevel, newerCount < kMostRooms, count)});
  }
  const bool hasTail = tail_ && tail_->isReady;
  const float tailGain = tailGain_, tailStep = approach(tailGain_, hasTail, count);

  outputLevels_.resize(bus.channelCount(), 1);
  for (int channel = 0; channel < bus.channelCount(); channel++) {
    alignas(64) float wet[kQuantumFrames] = {};
    if (hasTail) {
      addTail(channel, count, wet);
      kernels().multiplyByRamp(wet, count, tailGain, tailStep);
    }
    for (size_t index = 0; index < rooms_.size(); index++) {
      rooms_[index]->add(channel, send, frames, ramps[index], wet);
    }
    const float level = outputLevels_[channel],
                step = approach(outputLevels_[channel], plan.outputLevel(channel), count);
    kernels().accumulate(bus.at(channel, frames.first), wet, level, step, nullptr, count);
  }
  framesPlayed_ += count;
  if (rooms_.size() > 1 && (rooms_[0]->outputLevel == 0 || rooms_[0]->isAtRest()))
    rooms_.erase(rooms_.begin());
}

void LiveReverb::addTail(int channel, int count, float* wet) {
  const int64_t end = std::min(framesPlayed_ + count, tail_->frameCount);
  for (int64_t frame = framesPlayed_; channel < tail_->channelCount && frame < end; frame++) {
    wet[frame - framesPlayed_] = tail_->samples[frame * tail_->channelCount + channel];
  }
}

}  // namespace qrt

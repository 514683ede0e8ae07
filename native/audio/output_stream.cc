#include "audio/output_stream.h"

#include <algorithm>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "audio/portaudio_loader.h"
#include "audio/task_thread.h"
#include "base/buffers.h"
#include "plan/plan.h"

namespace qrt {
namespace {

// With the default look-ahead, this brings a fader move to the device within 100 ms.
constexpr double kDeviceLatencySeconds = 0.025;

using Clock = std::chrono::steady_clock;
constexpr std::chrono::seconds kFinishingDeadline{2};

// PortAudio is not thread-safe, so every call is made under this mutex. WASAPI also needs COM,
// which PortAudio sets up only for the thread that starts it, so one thread makes the calls.
struct AudioSystem {
  TaskThread thread;
  std::mutex mutex;
  std::optional<pa::Functions> api;
  bool isInitialized = false;
  int streamCount = 0;
  // Of the stream that is being closed, if one is.
  std::atomic<Clock::time_point> closingDeadline{Clock::time_point::max()};

  void check(int error, const std::string& action) const {
    if (error < pa::kNoError) throw std::runtime_error(action + ": " + api->GetErrorText(error));
  }

  void initialize() {
    if (!isInitialized) check(api.value().Initialize(), "cannot start the sound system");
    isInitialized = true;
  }

  void terminateIfIdle() {
    if (!isInitialized || streamCount > 0) return;
    api->Terminate();
    isInitialized = false;
  }

  std::vector<int> outputIndices() const {
    std::vector<int> indices;
    for (int index = 0; index < api->GetDeviceCount(); index++) {
      if (api->GetDeviceInfo(index)->maxOutputChannels > 0) indices.push_back(index);
    }
    return indices;
  }
};

// Never destroyed, because a player's thread may still be closing as the process exits.
AudioSystem& audioSystem() {
  static auto* const system = new AudioSystem;
  return *system;
}

template <typename Task>
auto withAudioSystem(Task task) {
  AudioSystem& system = audioSystem();
  return system.thread.run(
      [&] {
        const std::lock_guard lock(system.mutex);
        return task(system);
      },
      [&] {
        if (Clock::now() > system.closingDeadline.load())
          throw std::runtime_error("the sound system has hung; start QRt again to use it");
      });
}

int findDevice(const AudioSystem& system, const OutputRequest& request) {
  const std::vector<int> indices = system.outputIndices();
  if (request.position >= static_cast<int>(indices.size()) ||
      system.api->GetDeviceInfo(indices[request.position])->name != request.device) {
    throw std::runtime_error("the sound device \"" + request.device + "\" has gone");
  }
  return indices[request.position];
}

}  // namespace

std::vector<std::string> useAudioLibrary(const std::vector<std::string>& libraryPaths) {
  return withAudioSystem([&](AudioSystem& system) {
    std::vector<std::string> reasons;
    if (!system.api) system.api = loadPortAudio(libraryPaths, reasons);
    return system.api ? std::vector<std::string>() : reasons;
  });
}

std::vector<OutputDevice> listOutputDevices(bool afresh) {
  return withAudioSystem([&](AudioSystem& system) {
    if (afresh) system.terminateIfIdle();
    system.initialize();
    std::vector<OutputDevice> devices;
    for (const int index : system.outputIndices()) {
      const pa::DeviceInfo& info = *system.api->GetDeviceInfo(index);
      const pa::HostApiInfo& host = *system.api->GetHostApiInfo(info.hostApi);
      devices.push_back(
          {info.name, host.name, info.maxOutputChannels, static_cast<int>(info.defaultSampleRate),
           index == system.api->GetDefaultOutputDevice(), index == host.defaultOutputDevice});
    }
    return devices;
  });
}

void releaseAudio() {
  withAudioSystem([](AudioSystem& system) { system.terminateIfIdle(); });
}

OutputStream::OutputStream(const OutputRequest& request, pa::StreamCallback* callback,
                           void* userData)
    : callback_(callback), userData_(userData) {
  withAudioSystem([&](AudioSystem& system) {
    open(request);
    system.streamCount++;
  });
}

void OutputStream::open(const OutputRequest& request) {
  AudioSystem& system = audioSystem();
  system.initialize();
  const int index = findDevice(system, request);
  const pa::DeviceInfo& info = *system.api->GetDeviceInfo(index);
  deviceName_ = info.name;
  const int wantedCount = request.channelCount <= info.maxOutputChannels
                              ? request.channelCount
                              : std::min(2, info.maxOutputChannels);
  const double latency = std::max(kDeviceLatencySeconds, info.defaultLowOutputLatency);

  // A device that WASAPI shares takes only its own rate, and may insist on all its channels.
  int error = pa::kNoDevice;
  for (const int count : {wantedCount, std::min(kMaxChannels, info.maxOutputChannels)}) {
    for (const int rate : {request.rate, static_cast<int>(info.defaultSampleRate), 48000, 44100}) {
      if (error == pa::kNoError) break;
      rate_ = rate;
      channelCount_ = count;
      const pa::StreamParameters parameters{index, count, pa::kFloat32, latency, nullptr};
      error = system.api->OpenStream(&stream_, nullptr, &parameters, rate, kQuantumFrames,
                                     pa::kDitherOff, onRequest, this);
    }
  }
  system.check(error, "cannot open the sound device \"" + deviceName_ + "\"");
  system.api->SetStreamFinishedCallback(stream_, onFinished);
  latencySeconds_ = system.api->GetStreamInfo(stream_)->outputLatency;
}

int OutputStream::onRequest(const void* input, void* output, unsigned long frameCount,
                            const void* time, unsigned long flags, void* stream) {
  auto& self = *static_cast<OutputStream*>(stream);
  self.callback_(input, output, frameCount, time, flags, self.userData_);
  return self.ending_;
}

void OutputStream::onFinished(void* stream) {
  static_cast<OutputStream*>(stream)->isActive_ = false;
}

// Stopping a running CoreAudio stream from outside can deadlock, so the callback ends it.
OutputStream::~OutputStream() {
  if (ending_ == pa::kContinue) ending_ = pa::kAbort;
  const auto start = Clock::now();
  while (isActive_ && Clock::now() < start + kFinishingDeadline)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  AudioSystem& system = audioSystem();
  system.thread.run(
      [&] {
        const std::lock_guard lock(system.mutex);
        system.closingDeadline = start + kClosingDeadline;
        system.api->CloseStream(stream_);
        system.closingDeadline = Clock::time_point::max();
        system.streamCount--;
      },
      [] {});
}

void OutputStream::start() {
  withAudioSystem([&](AudioSystem& system) {
    isActive_ = true;
    const int error = system.api->StartStream(stream_);
    if (error < pa::kNoError) isActive_ = false;
    system.check(error, "cannot start the sound device \"" + deviceName_ + "\"");
  });
}

bool OutputStream::isRunning() const {
  // The mixing thread asks, and must not wait while another stream is being opened.
  const std::unique_lock lock(audioSystem().mutex, std::try_to_lock);
  return !lock || audioSystem().api->IsStreamActive(stream_) == 1;
}

}  // namespace qrt

#include "audio/output_stream.h"

#include <algorithm>
#include <cctype>
#include <mutex>
#include <stdexcept>

#include "audio/portaudio_loader.h"
#include "mix/buffers.h"

namespace qrt {
namespace {

// With the default look-ahead, this brings a fader move to the device within 100 ms.
constexpr double kDeviceLatencySeconds = 0.025;

// PortAudio is not thread-safe, so every call is made under this mutex.
struct AudioSystem {
  std::mutex mutex;
  std::optional<pa::Functions> api;
  bool isInitialized = false;
  int streamCount = 0;

  void check(int error, const std::string& action) const {
    if (error < pa::kNoError) throw std::runtime_error(action + ": " + api->GetErrorText(error));
  }

  // Finding devices is slow, so the system stays up between one play and the next.
  void initialize() {
    if (!isInitialized) check(api.value().Initialize(), "cannot start the sound system");
    isInitialized = true;
  }

  bool terminateIfIdle() {
    if (!isInitialized || streamCount > 0) return false;
    api->Terminate();
    isInitialized = false;
    return true;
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

std::string lowerCase(std::string text) {
  for (char& each : text) each = static_cast<char>(std::tolower(static_cast<unsigned char>(each)));
  return text;
}

int findDevice(const AudioSystem& system, const std::string& wanted) {
  const std::vector<int> indices = system.outputIndices();
  if (indices.empty()) {
    throw std::runtime_error(
        "there is no sound device; connect one, or start the sound server (on Linux, PulseAudio "
        "and PipeWire also need their ALSA plug-in, such as libasound2-plugins)");
  }
  const int defaultIndex = system.api->GetDefaultOutputDevice();
  if (wanted.empty()) return defaultIndex == pa::kNoDevice ? indices.front() : defaultIndex;

  int partialMatch = pa::kNoDevice;
  std::string names;
  for (const int index : indices) {
    const std::string name = system.api->GetDeviceInfo(index)->name;
    if (name == wanted) return index;
    const bool isPart = lowerCase(name).find(lowerCase(wanted)) != std::string::npos;
    if (isPart && partialMatch == pa::kNoDevice) partialMatch = index;
    names += (names.empty() ? "\"" : ", \"") + name + "\"";
  }
  if (partialMatch != pa::kNoDevice) return partialMatch;
  throw std::runtime_error("there is no sound device \"" + wanted + "\"; the devices are " + names);
}

}  // namespace

bool useAudioLibrary(const std::vector<std::string>& libraryPaths) {
  AudioSystem& system = audioSystem();
  const std::lock_guard lock(system.mutex);
  if (!system.api) system.api = loadPortAudio(libraryPaths);
  return system.api.has_value();
}

std::vector<OutputDevice> listOutputDevices() {
  AudioSystem& system = audioSystem();
  const std::lock_guard lock(system.mutex);
  system.terminateIfIdle();
  system.initialize();
  std::vector<OutputDevice> devices;
  for (const int index : system.outputIndices()) {
    const pa::DeviceInfo& info = *system.api->GetDeviceInfo(index);
    devices.push_back({info.name, system.api->GetHostApiInfo(info.hostApi)->name,
                       info.maxOutputChannels, static_cast<int>(info.defaultSampleRate),
                       index == system.api->GetDefaultOutputDevice()});
  }
  return devices;
}

void releaseAudio() {
  const std::lock_guard lock(audioSystem().mutex);
  audioSystem().terminateIfIdle();
}

OutputStream::OutputStream(const OutputRequest& request, pa::StreamCallback* callback,
                           void* userData) {
  AudioSystem& system = audioSystem();
  const std::lock_guard lock(system.mutex);
  const bool hasOldDeviceList = system.isInitialized;
  try {
    open(request, callback, userData);
  } catch (const std::runtime_error&) {
    // Devices may have come or gone since the list was made.
    if (!hasOldDeviceList || !system.terminateIfIdle()) throw;
    open(request, callback, userData);
  }
  system.streamCount++;
}

void OutputStream::open(const OutputRequest& request, pa::StreamCallback* callback,
                        void* userData) {
  AudioSystem& system = audioSystem();
  system.initialize();
  const int index = findDevice(system, request.device);
  const pa::DeviceInfo& info = *system.api->GetDeviceInfo(index);
  deviceName_ = info.name;
  channelCount_ = request.channelCount <= info.maxOutputChannels
                      ? request.channelCount
                      : std::min(2, info.maxOutputChannels);
  const pa::StreamParameters parameters{
      index, channelCount_, pa::kFloat32,
      std::max(kDeviceLatencySeconds, info.defaultLowOutputLatency), nullptr};

  int error = pa::kNoError;
  for (const int rate : {request.rate, static_cast<int>(info.defaultSampleRate), 48000, 44100}) {
    rate_ = rate;
    error = system.api->OpenStream(&stream_, nullptr, &parameters, rate, kQuantumFrames,
                                   pa::kDitherOff, callback, userData);
    if (error == pa::kNoError) break;
  }
  system.check(error, "cannot open the sound device \"" + deviceName_ + "\"");
  latencySeconds_ = system.api->GetStreamInfo(stream_)->outputLatency;
}

OutputStream::~OutputStream() {
  AudioSystem& system = audioSystem();
  const std::lock_guard lock(system.mutex);
  system.api->CloseStream(stream_);  // This aborts a stream that is still running.
  system.streamCount--;
}

void OutputStream::start() {
  AudioSystem& system = audioSystem();
  const std::lock_guard lock(system.mutex);
  system.check(system.api->StartStream(stream_),
               "cannot start the sound device \"" + deviceName_ + "\"");
}

bool OutputStream::isRunning() const {
  // The mixing thread asks, and must not wait while another stream is being opened.
  const std::unique_lock lock(audioSystem().mutex, std::try_to_lock);
  return !lock || audioSystem().api->IsStreamActive(stream_) == 1;
}

void OutputStream::drain() {
  const std::lock_guard lock(audioSystem().mutex);
  audioSystem().api->StopStream(stream_);
}

}  // namespace qrt

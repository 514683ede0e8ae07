// A strict stand-in for PortAudio: one device that plays in real time into a file.
//
//   FAKE_AUDIO_CAPTURE   the file that gets each stream's interleaved floats
//   FAKE_AUDIO_RATE      the only rate that the device has; any rate by default
//   FAKE_AUDIO_CHANNELS  its channel count, 2 by default; 0 for no device
//   FAKE_AUDIO_NAME      its name, which is read as PortAudio reads the default: only as it starts
//   FAKE_AUDIO_SHARED    if set, it takes only all its channels, as WASAPI's shared devices may
//   FAKE_AUDIO_UNPLUG    the device stops, as if unplugged, once this file exists
//   FAKE_AUDIO_HANG      closing never returns: for `running` streams, as on a Mac, or `always`
//
// A call that PortAudio's documentation forbids aborts the process.

#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "audio/portaudio_abi.h"

namespace {

using namespace qrt::pa;

constexpr int kInvalidChannelCount = -9998;
constexpr int kInvalidSampleRate = -9997;

struct Stream {
  StreamInfo info;
  int channelCount;
  unsigned long frameCount;
  StreamCallback* callback;
  void* userData;
  std::string capturePath;
  std::string unplugPath;
  FinishedCallback* onFinished = nullptr;
  std::thread thread{};
  std::atomic<bool> isActive{false};
};

int initializedCount = 0;
int streamCount = 0;
std::thread::id startingThread;
std::string deviceName;
DeviceInfo device;
const HostApiInfo kHostApi{1, 0, "Fake", 1, kNoDevice, 0};

void require(bool condition, const char* rule) {
  if (condition) return;
  std::fprintf(stderr, "fake PortAudio: %s\n", rule);
  std::abort();
}

std::string setting(const char* name, const char* fallback) {
  const char* const value = std::getenv(name);
  return value && *value ? value : fallback;
}

void play(Stream* stream) {
  std::ofstream capture(stream->capturePath, std::ios::binary);
  std::vector<float> samples(stream->frameCount * stream->channelCount);
  const std::chrono::duration<double> period(stream->frameCount / stream->info.sampleRate);
  auto due = std::chrono::steady_clock::now();
  while (stream->isActive && !std::ifstream(stream->unplugPath)) {
    const int result =
        stream->callback(nullptr, samples.data(), stream->frameCount, nullptr, 0, stream->userData);
    capture.write(reinterpret_cast<char*>(samples.data()), samples.size() * sizeof(float)).flush();
    if (result != kContinue) break;
    // Time lost to a busy machine is not made up, so that it cannot cause a dropout.
    due = std::max(due + std::chrono::duration_cast<std::chrono::nanoseconds>(period),
                   std::chrono::steady_clock::now());
    std::this_thread::sleep_until(due);
  }
  stream->isActive = false;
  if (stream->onFinished) stream->onFinished(stream->userData);
}

}  // namespace

extern "C" {

int Pa_Initialize() {
  initializedCount++;
  const int channelCount = std::stoi(setting("FAKE_AUDIO_CHANNELS", "2"));
  const double rate = std::stod(setting("FAKE_AUDIO_RATE", "44100"));
  startingThread = std::this_thread::get_id();
  deviceName = setting("FAKE_AUDIO_NAME", "Fake Speakers");
  device = {2, deviceName.c_str(), 0, 0, channelCount, 0, 0.01, 0, 0.1, rate};
  return kNoError;
}

int Pa_Terminate() {
  require(initializedCount-- > 0, "Pa_Terminate without Pa_Initialize");
  require(streamCount == 0, "Pa_Terminate with a stream open");
  return kNoError;
}

const char* Pa_GetErrorText(int error) {
  return error == kInvalidSampleRate ? "Invalid sample rate" : "Invalid number of channels";
}

int Pa_GetDeviceCount() {
  require(initializedCount > 0, "not initialized");
  return device.maxOutputChannels > 0 ? 1 : 0;
}

int Pa_GetDefaultOutputDevice() { return Pa_GetDeviceCount() > 0 ? 0 : kNoDevice; }

const DeviceInfo* Pa_GetDeviceInfo(int index) {
  return index >= 0 && index < Pa_GetDeviceCount() ? &device : nullptr;
}

const HostApiInfo* Pa_GetHostApiInfo(int index) { return index == 0 ? &kHostApi : nullptr; }

int Pa_OpenStream(void** stream, const StreamParameters* input, const StreamParameters* output,
                  double rate, unsigned long frameCount, unsigned long, StreamCallback* callback,
                  void* userData) {
  require(!input && Pa_GetDeviceInfo(output->device), "no such device");
  require(output->sampleFormat == kFloat32 && frameCount > 0, "only floats, in fixed buffers");
  require(std::this_thread::get_id() == startingThread, "COM is not set up on this thread");
  const int leastChannels = setting("FAKE_AUDIO_SHARED", "").empty() ? 1 : device.maxOutputChannels;
  if (output->channelCount > device.maxOutputChannels || output->channelCount < leastChannels) {
    return kInvalidChannelCount;
  }
  if (!setting("FAKE_AUDIO_RATE", "").empty() && rate != device.defaultSampleRate) {
    return kInvalidSampleRate;
  }
  *stream = new Stream{{1, 0, output->suggestedLatency, rate},
                       output->channelCount,
                       frameCount,
                       callback,
                       userData,
                       setting("FAKE_AUDIO_CAPTURE", ""),
                       setting("FAKE_AUDIO_UNPLUG", "")};
  streamCount++;
  return kNoError;
}

const StreamInfo* Pa_GetStreamInfo(Stream* stream) { return &stream->info; }

int Pa_StartStream(Stream* stream) {
  require(!stream->thread.joinable(), "the stream is already started");
  require(std::this_thread::get_id() == startingThread, "COM is not set up on this thread");
  stream->isActive = true;
  stream->thread = std::thread(play, stream);
  return kNoError;
}

int Pa_IsStreamActive(Stream* stream) { return stream->isActive; }

int Pa_SetStreamFinishedCallback(Stream* stream, FinishedCallback* callback) {
  require(!stream->thread.joinable(), "the stream is already started");
  stream->onFinished = callback;
  return kNoError;
}

int Pa_CloseStream(Stream* stream) {
  const std::string hang = setting("FAKE_AUDIO_HANG", "");
  while (hang == "always" || (hang == "running" && stream->isActive))
    std::this_thread::sleep_for(std::chrono::hours(1));
  stream->isActive = false;
  if (stream->thread.joinable()) stream->thread.join();
  delete stream;
  streamCount--;
  return kNoError;
}
}

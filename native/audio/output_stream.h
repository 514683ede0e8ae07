#pragma once

// Sound devices, through PortAudio. Any thread but the audio callback may call; calls can block
// for as long as a driver takes, and failures throw std::runtime_error.

#include <atomic>
#include <chrono>
#include <string>
#include <vector>

#include "audio/portaudio_abi.h"

namespace qrt {

struct OutputDevice {
  std::string name;
  std::string hostApi;
  int channelCount;
  int defaultRate;
  // Among all devices, and among those of its host API.
  bool isDefault;
  bool isHostDefault;
};

// Gives why each library would not load; or nothing, if one did. That must happen before anything
// else here is used.
std::vector<std::string> useAudioLibrary(const std::vector<std::string>& libraryPaths);

// PortAudio learns the devices, and the default, only as it starts. `afresh` restarts it, unless a
// stream is open.
std::vector<OutputDevice> listOutputDevices(bool afresh);

// Lets go of the sound system, unless a stream is open. It is taken up again when needed.
void releaseAudio();

struct OutputRequest {
  // The place of the device in the list, and its name, which shows that the list still holds.
  int position;
  std::string device;
  int rate;
  int channelCount;
};

// A device that has not closed in this time is given up.
constexpr std::chrono::seconds kClosingDeadline{4};

// An open device that takes interleaved floats.
class OutputStream {
 public:
  // Where the device lacks the rate that is asked for, the stream has one that the device has.
  OutputStream(const OutputRequest& request, pa::StreamCallback* callback, void* userData);
  // No callback runs once this returns.
  ~OutputStream();
  OutputStream(const OutputStream&) = delete;
  OutputStream& operator=(const OutputStream&) = delete;

  const std::string& deviceName() const { return deviceName_; }
  int rate() const { return rate_; }
  int channelCount() const { return channelCount_; }
  double latencySeconds() const { return latencySeconds_; }

  void start();
  bool isRunning() const;
  // Has the device play all that it was given before it closes.
  void drain() { ending_ = pa::kComplete; }

 private:
  static pa::StreamCallback onRequest;
  static pa::FinishedCallback onFinished;
  void open(const OutputRequest& request);

  pa::StreamCallback* const callback_;
  void* const userData_;
  // What the callback tells PortAudio.
  std::atomic<int> ending_{pa::kContinue};
  std::atomic<bool> isActive_{false};
  void* stream_ = nullptr;
  std::string deviceName_;
  int rate_ = 0;
  int channelCount_ = 0;
  double latencySeconds_ = 0;
};

}  // namespace qrt

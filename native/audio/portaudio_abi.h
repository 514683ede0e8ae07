#pragma once

// The part of PortAudio's version 19 binary interface that QRt uses. It is declared here so that
// the addon builds where PortAudio is not installed; a test checks it against portaudio.h.

namespace qrt::pa {

constexpr int kNoError = 0;
constexpr int kNoDevice = -1;
constexpr int kContinue = 0;
constexpr int kComplete = 1;
constexpr int kAbort = 2;
constexpr unsigned long kFloat32 = 1;
constexpr unsigned long kDitherOff = 2;
constexpr unsigned long kOutputUnderflow = 4;

struct HostApiInfo {
  int structVersion;
  int type;
  const char* name;
  int deviceCount;
  int defaultInputDevice;
  int defaultOutputDevice;
};

struct DeviceInfo {
  int structVersion;
  const char* name;
  int hostApi;
  int maxInputChannels;
  int maxOutputChannels;
  double defaultLowInputLatency;
  double defaultLowOutputLatency;
  double defaultHighInputLatency;
  double defaultHighOutputLatency;
  double defaultSampleRate;
};

struct StreamParameters {
  int device;
  int channelCount;
  unsigned long sampleFormat;
  double suggestedLatency;
  void* hostApiSpecificStreamInfo;
};

struct StreamInfo {
  int structVersion;
  double inputLatency;
  double outputLatency;
  double sampleRate;
};

using StreamCallback = int(const void* input, void* output, unsigned long frameCount,
                           const void* timeInfo, unsigned long statusFlags, void* userData);
using FinishedCallback = void(void* userData);

// Each is PortAudio's function of that name, after "Pa_".
struct Functions {
  int (*Initialize)();
  int (*Terminate)();
  const char* (*GetErrorText)(int error);
  int (*GetDeviceCount)();
  int (*GetDefaultOutputDevice)();
  const DeviceInfo* (*GetDeviceInfo)(int device);
  const HostApiInfo* (*GetHostApiInfo)(int hostApi);
  int (*OpenStream)(void** stream, const StreamParameters* input, const StreamParameters* output,
                    double sampleRate, unsigned long framesPerBuffer, unsigned long flags,
                    StreamCallback* callback, void* userData);
  const StreamInfo* (*GetStreamInfo)(void* stream);
  int (*SetStreamFinishedCallback)(void* stream, FinishedCallback* callback);
  int (*StartStream)(void* stream);
  int (*IsStreamActive)(void* stream);
  int (*CloseStream)(void* stream);
};

}  // namespace qrt::pa

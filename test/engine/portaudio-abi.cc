// Compiles only if audio/portaudio_abi.h agrees with portaudio.h.

#include <portaudio.h>

#include <cstddef>
#include <type_traits>
#include <utility>

#include "audio/portaudio_abi.h"

namespace pa = qrt::pa;

static_assert(pa::kNoError == paNoError && pa::kNoDevice == paNoDevice);
static_assert(pa::kContinue == paContinue && pa::kFloat32 == paFloat32);
static_assert(pa::kDitherOff == paDitherOff && pa::kOutputUnderflow == paOutputUnderflow);

#define SAME_FIELD(Type, field)                                           \
  static_assert(sizeof(pa::Type) == sizeof(Pa##Type) &&                   \
                offsetof(pa::Type, field) == offsetof(Pa##Type, field) && \
                sizeof(pa::Type::field) == sizeof(Pa##Type::field))

SAME_FIELD(HostApiInfo, structVersion);
SAME_FIELD(HostApiInfo, type);
SAME_FIELD(HostApiInfo, name);
SAME_FIELD(HostApiInfo, deviceCount);
SAME_FIELD(HostApiInfo, defaultInputDevice);
SAME_FIELD(HostApiInfo, defaultOutputDevice);
SAME_FIELD(DeviceInfo, structVersion);
SAME_FIELD(DeviceInfo, name);
SAME_FIELD(DeviceInfo, hostApi);
SAME_FIELD(DeviceInfo, maxInputChannels);
SAME_FIELD(DeviceInfo, maxOutputChannels);
SAME_FIELD(DeviceInfo, defaultLowInputLatency);
SAME_FIELD(DeviceInfo, defaultLowOutputLatency);
SAME_FIELD(DeviceInfo, defaultHighInputLatency);
SAME_FIELD(DeviceInfo, defaultHighOutputLatency);
SAME_FIELD(DeviceInfo, defaultSampleRate);
SAME_FIELD(StreamParameters, device);
SAME_FIELD(StreamParameters, channelCount);
SAME_FIELD(StreamParameters, sampleFormat);
SAME_FIELD(StreamParameters, suggestedLatency);
SAME_FIELD(StreamParameters, hostApiSpecificStreamInfo);
SAME_FIELD(StreamInfo, structVersion);
SAME_FIELD(StreamInfo, inputLatency);
SAME_FIELD(StreamInfo, outputLatency);
SAME_FIELD(StreamInfo, sampleRate);

// A function's type, with every pointer taken as the same.
template <typename T>
using Plain = std::conditional_t<std::is_pointer_v<T>, void*, T>;
template <typename Result, typename... Arguments>
auto plain(Result (*)(Arguments...)) -> Plain<Result> (*)(Plain<Arguments>...);

#define SAME_FUNCTION(name) \
  static_assert(std::is_same_v<decltype(plain(pa::Functions::name)), decltype(plain(Pa_##name))>)

SAME_FUNCTION(Initialize);
SAME_FUNCTION(Terminate);
SAME_FUNCTION(GetErrorText);
SAME_FUNCTION(GetDeviceCount);
SAME_FUNCTION(GetDefaultOutputDevice);
SAME_FUNCTION(GetDeviceInfo);
SAME_FUNCTION(GetHostApiInfo);
SAME_FUNCTION(OpenStream);
SAME_FUNCTION(GetStreamInfo);
SAME_FUNCTION(StartStream);
SAME_FUNCTION(IsStreamActive);
SAME_FUNCTION(SetStreamFinishedCallback);
static_assert(pa::kComplete == paComplete && pa::kAbort == paAbort);
SAME_FUNCTION(CloseStream);
static_assert(std::is_same_v<decltype(plain(std::declval<pa::StreamCallback*>())),
                             decltype(plain(std::declval<PaStreamCallback*>()))>);

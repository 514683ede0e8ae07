#include "audio/portaudio_loader.h"

#include <array>
#include <cstring>

#ifdef _WIN32
#include "io/windows.h"
#else
#include <dlfcn.h>
#endif

namespace qrt {
namespace {

#ifdef _WIN32
void* openLibrary(const std::string& path) { return LoadLibraryW(widen(path).c_str()); }
std::string loadingFault(const std::string& path) {
  const auto code = static_cast<int>(GetLastError());
  std::array<wchar_t, 512> wide{};
  FormatMessageW(FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS, nullptr, code, 0,
                 wide.data(), static_cast<DWORD>(wide.size()), nullptr);
  std::array<char, 2048> text{};
  WideCharToMultiByte(CP_UTF8, 0, wide.data(), -1, text.data(), static_cast<int>(text.size()),
                      nullptr, nullptr);
  return path + ": error " + std::to_string(code) + ", " + text.data();
}
auto findSymbol(void* library, const char* name) {
  return GetProcAddress(static_cast<HMODULE>(library), name);
}
#else
void* openLibrary(const std::string& path) { return dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL); }
std::string loadingFault(const std::string& path) {
  const char* const reason = dlerror();
  return reason ? reason : path;
}
auto findSymbol(void* library, const char* name) { return dlsym(library, name); }
#endif

template <typename Function>
bool bind(void* library, const char* name, Function*& function) {
  const auto symbol = findSymbol(library, name);
  std::memcpy(&function, &symbol, sizeof function);
  return function != nullptr;
}

void ignoreAlsaError(const char*, int, const char*, int, const char*, ...) {}
void ignoreJackMessage(const char*) {}

// While PortAudio looks for devices, ALSA and JACK print a complaint for each one that is not
// there. Their symbols are found through PortAudio if it links to them.
void quietenBackEnds(void* library) {
  int (*setAlsaHandler)(decltype(&ignoreAlsaError));
  if (bind(library, "snd_lib_error_set_handler", setAlsaHandler)) setAlsaHandler(ignoreAlsaError);
  for (const char* name : {"jack_set_error_function", "jack_set_info_function"}) {
    void (*setJackHandler)(decltype(&ignoreJackMessage));
    if (bind(library, name, setJackHandler)) setJackHandler(ignoreJackMessage);
  }
}

bool bindAll(void* library, pa::Functions& api) {
  return bind(library, "Pa_Initialize", api.Initialize) &&
         bind(library, "Pa_Terminate", api.Terminate) &&
         bind(library, "Pa_GetErrorText", api.GetErrorText) &&
         bind(library, "Pa_GetDeviceCount", api.GetDeviceCount) &&
         bind(library, "Pa_GetDefaultOutputDevice", api.GetDefaultOutputDevice) &&
         bind(library, "Pa_GetDeviceInfo", api.GetDeviceInfo) &&
         bind(library, "Pa_GetHostApiInfo", api.GetHostApiInfo) &&
         bind(library, "Pa_OpenStream", api.OpenStream) &&
         bind(library, "Pa_GetStreamInfo", api.GetStreamInfo) &&
         bind(library, "Pa_StartStream", api.StartStream) &&
         bind(library, "Pa_IsStreamActive", api.IsStreamActive) &&
         bind(library, "Pa_SetStreamFinishedCallback", api.SetStreamFinishedCallback) &&
         bind(library, "Pa_CloseStream", api.CloseStream);
}

}  // namespace

std::optional<pa::Functions> loadPortAudio(const std::vector<std::string>& libraryPaths,
                                           std::vector<std::string>& reasons) {
  for (const std::string& path : libraryPaths) {
    void* const library = openLibrary(path);
    pa::Functions api{};
    if (!library || !bindAll(library, api)) {
      reasons.push_back(loadingFault(path));
      continue;
    }
    quietenBackEnds(library);
    return api;
  }
  return std::nullopt;
}

}  // namespace qrt

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audio/portaudio_abi.h"

namespace qrt {

// Loads the first of these libraries that is PortAudio. It stays loaded for good. `reasons` gets
// the system's own word on each one before it.
std::optional<pa::Functions> loadPortAudio(const std::vector<std::string>& libraryPaths,
                                           std::vector<std::string>& reasons);

}  // namespace qrt

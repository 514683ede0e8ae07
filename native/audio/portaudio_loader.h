#pragma once

#include <optional>
#include <string>
#include <vector>

#include "audio/portaudio_abi.h"

namespace qrt {

// Loads the first of these libraries that is PortAudio. It stays loaded for good.
std::optional<pa::Functions> loadPortAudio(const std::vector<std::string>& libraryPaths);

}  // namespace qrt

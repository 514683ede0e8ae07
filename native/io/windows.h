#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

#include <string>

namespace qrt {

inline std::wstring widen(const std::string& utf8) {
  const int byteCount = static_cast<int>(utf8.size());
  std::wstring wide(MultiByteToWideChar(CP_UTF8, 0, utf8.data(), byteCount, nullptr, 0), L'\0');
  MultiByteToWideChar(CP_UTF8, 0, utf8.data(), byteCount, wide.data(),
                      static_cast<int>(wide.size()));
  return wide;
}

}  // namespace qrt

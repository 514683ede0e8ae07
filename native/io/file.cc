#include "io/file.h"

#include <cerrno>
#include <stdexcept>
#include <system_error>

#ifdef _WIN32
#include "io/windows.h"
#else
#include <fcntl.h>
#include <unistd.h>
#endif

namespace qrt {
namespace {

#ifdef _WIN32

[[noreturn]] void throwLastError() {
  // Windows' own words come in the user's code page, so the usual causes are put as elsewhere.
  switch (const DWORD error = GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
      throw std::runtime_error(std::generic_category().message(ENOENT));
    case ERROR_ACCESS_DENIED:
      throw std::runtime_error(std::generic_category().message(EACCES));
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
      throw std::runtime_error(std::generic_category().message(ENOSPC));
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
      throw std::runtime_error("another program is using it");
    default:
      throw std::runtime_error(std::system_category().message(static_cast<int>(error)));
  }
}

// Windows opens a path of over 260 characters only if it is whole, and marked as such.
std::wstring unlimitedPath(const std::string& path) {
  const std::wstring given = widen(path);
  std::wstring whole(GetFullPathNameW(given.c_str(), 0, nullptr, nullptr), L'\0');
  whole.resize(
      GetFullPathNameW(given.c_str(), static_cast<DWORD>(whole.size()), whole.data(), nullptr));
  const auto startsWith = [&](const wchar_t* start) { return whole.rfind(start, 0) == 0; };
  if (whole.empty() || startsWith(LR"(\\?\)") || startsWith(LR"(\\.\)")) return given;
  return startsWith(LR"(\\)") ? LR"(\\?\UNC)" + whole.substr(1) : LR"(\\?\)" + whole;
}

intptr_t openFile(const std::string& path, File::Access access) {
  // Full sharing lets a sound editor save over a file that is playing.
  const HANDLE handle = CreateFileW(unlimitedPath(path).c_str(),
                                    access == File::Access::kRead ? GENERIC_READ : GENERIC_WRITE,
                                    FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr,
                                    OPEN_EXISTING, FILE_ATTRIBUTE_NORMAL, nullptr);
  if (handle == INVALID_HANDLE_VALUE) throwLastError();
  return reinterpret_cast<intptr_t>(handle);
}

void closeFile(intptr_t handle) { CloseHandle(reinterpret_cast<HANDLE>(handle)); }

OVERLAPPED placeAt(int64_t offset) {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return place;
}

size_t readSome(intptr_t handle, int64_t offset, uint8_t* bytes, size_t byteCount) {
  OVERLAPPED place = placeAt(offset);
  DWORD done = 0;
  const bool succeeded = ReadFile(reinterpret_cast<HANDLE>(handle), bytes,
                                  static_cast<DWORD>(byteCount), &done, &place);
  if (!succeeded && GetLastError() != ERROR_HANDLE_EOF) throwLastError();
  return done;
}

size_t writeSome(intptr_t handle, int64_t offset, const uint8_t* bytes, size_t byteCount) {
  OVERLAPPED place = placeAt(offset);
  DWORD done = 0;
  const bool succeeded = WriteFile(reinterpret_cast<HANDLE>(handle), bytes,
                                   static_cast<DWORD>(byteCount), &done, &place);
  if (!succeeded) throwLastError();
  return done;
}

#else

// Makes a system call again if a signal interrupts it, and throws if it fails.
template <typename Call>
auto checked(Call call) {
  for (;;) {
    const auto result = call();
    if (result >= 0) return result;
    if (errno != EINTR) throw std::runtime_error(std::generic_category().message(errno));
  }
}

intptr_t openFile(const std::string& path, File::Access access) {
  const int flags = (access == File::Access::kRead ? O_RDONLY : O_WRONLY) | O_CLOEXEC;
  return checked([&] { return open(path.c_str(), flags); });
}

void closeFile(intptr_t handle) { close(static_cast<int>(handle)); }

size_t readSome(intptr_t handle, int64_t offset, uint8_t* bytes, size_t byteCount) {
  return checked([&] { return pread(static_cast<int>(handle), bytes, byteCount, offset); });
}

size_t writeSome(intptr_t handle, int64_t offset, const uint8_t* bytes, size_t byteCount) {
  return checked([&] { return pwrite(static_cast<int>(handle), bytes, byteCount, offset); });
}

#endif

}  // namespace

File::File(const std::string& path, Access access) : handle_(openFile(path, access)) {}

File::~File() { closeFile(handle_); }

size_t File::readAt(int64_t offset, uint8_t* bytes, size_t byteCount) const {
  size_t total = 0;
  while (total < byteCount) {
    const size_t done = readSome(handle_, offset + total, bytes + total, byteCount - total);
    if (done == 0) break;
    total += done;
  }
  return total;
}

void File::writeAt(int64_t offset, const uint8_t* bytes, size_t byteCount) const {
  for (size_t total = 0; total < byteCount;) {
    total += writeSome(handle_, offset + total, bytes + total, byteCount - total);
  }
}

}  // namespace qrt

#include "io/file.h"

#include <stdexcept>
#include <system_error>

#ifdef _WIN32
#include "io/windows.h"
#else
#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#endif

namespace qrt {
namespace {

#ifdef _WIN32

[[noreturn]] void throwLastError() {
  throw std::runtime_error(std::system_category().message(static_cast<int>(GetLastError())));
}

intptr_t openFile(const std::string& path, File::Access access) {
  // Full sharing lets a sound editor save over a file that is playing.
  const HANDLE handle =
      CreateFileW(widen(path).c_str(), access == File::Access::kRead ? GENERIC_READ : GENERIC_WRITE,
                  FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, nullptr, OPEN_EXISTING,
                  FILE_ATTRIBUTE_NORMAL, nullptr);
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

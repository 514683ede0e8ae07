// Preloaded, this makes the disk under one folder fail.
//
//   DISK_FAULT         "full", "read-only" or "kill", which ends the process as a power cut would;
//                      or "small", which is full only until files are removed
//   DISK_FAULT_FOLDER  the folder
//   DISK_FAULT_BYTES   how much may be written there first

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/uio.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdarg>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

std::string setting(const char* name) {
  const char* const value = std::getenv(name);
  return value ? value : "";
}

bool isInFolder(const std::string& path) {
  return path.rfind(setting("DISK_FAULT_FOLDER") + "/", 0) == 0;
}

size_t bytesInFolder() {
  size_t total = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(setting("DISK_FAULT_FOLDER"))) {
    std::error_code error;
    const auto size = entry.file_size(error);
    if (!error) total += size;
  }
  return total;
}

bool refusesWrite(int descriptor, size_t byteCount) {
  static std::atomic<size_t> written{0};
  char path[PATH_MAX] = {};
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  if (readlink(link.c_str(), path, sizeof path - 1) < 0 || !isInFolder(path)) return false;
  const size_t total =
      setting("DISK_FAULT") == "small" ? bytesInFolder() + byteCount : written += byteCount;
  if (total <= std::stoul("0" + setting("DISK_FAULT_BYTES"))) return false;
  if (setting("DISK_FAULT") == "kill") kill(getpid(), SIGKILL);
  errno = ENOSPC;
  return true;
}

size_t totalOf(const iovec* parts, int count) {
  size_t total = 0;
  while (count-- > 0) total += parts[count].iov_len;
  return total;
}

}  // namespace

#define REAL(name) reinterpret_cast<decltype(&name)>(dlsym(RTLD_NEXT, #name))

extern "C" {

ssize_t write(int descriptor, const void* bytes, size_t count) {
  return refusesWrite(descriptor, count) ? -1 : REAL(write)(descriptor, bytes, count);
}

ssize_t pwrite64(int descriptor, const void* bytes, size_t count, off64_t offset) {
  return refusesWrite(descriptor, count) ? -1 : REAL(pwrite64)(descriptor, bytes, count, offset);
}

ssize_t writev(int descriptor, const iovec* parts, int count) {
  return refusesWrite(descriptor, totalOf(parts, count)) ? -1
                                                         : REAL(writev)(descriptor, parts, count);
}

int open64(const char* path, int flags, ...) {
  va_list rest;
  va_start(rest, flags);
  const int mode = va_arg(rest, int);
  va_end(rest);
  if ((flags & O_ACCMODE) != O_RDONLY && setting("DISK_FAULT") == "read-only" && isInFolder(path)) {
    errno = EACCES;
    return -1;
  }
  return REAL(open64)(path, flags, mode);
}
}

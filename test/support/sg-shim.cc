// Preloaded into a program, this makes one ordinary file act as a Linux CD drive: SG_IO on it goes
// to scsi-server.js. SG_SHIM_DEVICE names the file, and SG_SHIM_SOCKET the server's socket.
// While there is a file of the device's name and ".claimed", another program has the drive.
#include <dlfcn.h>
#include <fcntl.h>
#include <scsi/sg.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/un.h>
#include <unistd.h>

#include <cerrno>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace {

constexpr int kCdMajor = 11;

template <typename Function>
Function* real(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

bool isDevicePath(const char* path) {
  const char* const device = std::getenv("SG_SHIM_DEVICE");
  return device && std::strcmp(path, device) == 0;
}

bool isDevice(int descriptor) {
  char link[64], path[4096] = {};
  std::snprintf(link, sizeof link, "/proc/self/fd/%d", descriptor);
  return readlink(link, path, sizeof path - 1) > 0 && isDevicePath(path);
}

template <typename Stat>
int disguised(int result, bool isOurs, Stat* status) {
  if (result == 0 && isOurs) {
    status->st_mode = S_IFBLK | 0666;
    status->st_rdev = makedev(kCdMajor, 0);
  }
  return result;
}

// cdrdao forks its writer, so each command has a connection of its own.
int forward(sg_io_hdr_t& header) {
  sockaddr_un address{};
  address.sun_family = AF_UNIX;
  std::strncpy(address.sun_path, std::getenv("SG_SHIM_SOCKET"), sizeof address.sun_path - 1);
  const int connection = socket(AF_UNIX, SOCK_STREAM, 0);
  if (connect(connection, reinterpret_cast<sockaddr*>(&address), sizeof address) < 0) {
    close(connection);
    errno = ENODEV;
    return -1;
  }
  FILE* const to = fdopen(dup(connection), "w");
  FILE* const from = fdopen(connection, "r");
  const bool isRead = header.dxfer_direction != SG_DXFER_TO_DEV;
  std::fprintf(to, "S%u\n%d\n%d\n%d\n0\n", header.dxfer_len, isRead, header.cmd_len,
               header.mx_sb_len);
  std::fwrite(header.cmdp, 1, header.cmd_len, to);
  if (!isRead) std::fwrite(header.dxferp, 1, header.dxfer_len, to);
  std::fflush(to);

  unsigned count = 0, status = 0, senseBytes = 0;
  const bool isAnswered =
      std::fscanf(from, "A%u %*d %*d %u %u", &count, &status, &senseBytes) == 3 &&
      std::fgetc(from) == '\n' && std::fread(header.sbp, 1, senseBytes, from) == senseBytes &&
      (!isRead || std::fread(header.dxferp, 1, count, from) == count);
  std::fclose(to);
  std::fclose(from);
  header.status = status;
  header.masked_status = status >> 1;
  header.sb_len_wr = senseBytes;
  header.resid = header.dxfer_len - count;
  header.host_status = isAnswered ? 0 : 1;
  header.driver_status = senseBytes ? 8 : 0;
  header.info = status ? SG_INFO_CHECK : SG_INFO_OK;
  return 0;
}

}  // namespace

extern "C" {

int ioctl(int descriptor, unsigned long request, ...) {
  va_list arguments;
  va_start(arguments, request);
  void* const argument = va_arg(arguments, void*);
  va_end(arguments);
  if (!isDevice(descriptor)) {
    return real<int(int, unsigned long, ...)>("ioctl")(descriptor, request, argument);
  }
  switch (request) {
    case SG_IO:
      if (static_cast<sg_io_hdr_t*>(argument)->interface_id != 'S') break;
      return forward(*static_cast<sg_io_hdr_t*>(argument));
    case SG_GET_VERSION_NUM:
      return *static_cast<int*>(argument) = 30527, 0;
    case SG_GET_RESERVED_SIZE:
      return *static_cast<int*>(argument) = 1 << 16, 0;
    case SG_GET_SG_TABLESIZE:
      return *static_cast<int*>(argument) = 128, 0;
    case SG_EMULATED_HOST:
      return *static_cast<int*>(argument) = 0;
    case SG_SET_RESERVED_SIZE:
    case SG_SET_TIMEOUT:
    case SG_GET_TIMEOUT:
      return 0;
  }
  errno = EINVAL;
  return -1;
}

int open64(const char* path, int flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  const bool hasMode = (flags & O_CREAT) || (flags & O_TMPFILE) == O_TMPFILE;
  const mode_t mode = hasMode ? va_arg(arguments, mode_t) : 0;
  va_end(arguments);
  if ((flags & O_EXCL) && isDevicePath(path)) {
    char claim[4096];
    std::snprintf(claim, sizeof claim, "%s.claimed", path);
    if (access(claim, F_OK) == 0) return errno = EBUSY, -1;
  }
  return real<int(const char*, int, ...)>("open64")(path, flags, mode);
}

int stat(const char* path, struct stat* status) {
  return disguised(real<decltype(stat)>("stat")(path, status), isDevicePath(path), status);
}

int lstat(const char* path, struct stat* status) {
  return disguised(real<decltype(lstat)>("lstat")(path, status), isDevicePath(path), status);
}

// What programs built against an older C library call.
int __xstat(int, const char* path, struct stat* status) { return stat(path, status); }
int __lxstat(int, const char* path, struct stat* status) { return lstat(path, status); }
}

// Preloaded before sg-shim.cc, this answers macOS's IOCDMedia ioctls from the virtual drive. The
// compiler lays out the structures of IOCDMediaBSDClient.h, and the checks are the kernel's.
#include <dlfcn.h>
#include <scsi/sg.h>

#include <algorithm>
#include <cerrno>
#include <cstdarg>
#include <cstdint>
#include <cstring>
#include <vector>

namespace {

struct ReadSectors {
  uint64_t offset;
  uint8_t area, type, reserved[10];
  uint32_t length;
  void* buffer;
};
struct ReadIsrc {
  char code[13];
  uint8_t track, reserved[2];
};
struct ReadCatalog {
  char code[14];
  uint8_t reserved[2];
};
struct ReadToc {
  uint8_t format, asTime, reserved[5], address, moreReserved[6];
  uint16_t length;
  void* buffer;
};
struct ReadDiscInfo {
  uint8_t reserved[14];
  uint16_t length;
  void* buffer;
};

template <typename Argument>
constexpr unsigned long numbered(int number, bool isReturned = true) {
  return 0x80000000ul | (isReturned ? 0x40000000 : 0) | sizeof(Argument) << 16 | 'd' << 8 | number;
}

template <size_t Size>
bool isSet(const uint8_t (&bytes)[Size]) {
  return std::any_of(bytes, bytes + Size, [](uint8_t byte) { return byte != 0; });
}

int nextIoctl(int descriptor, unsigned long request, void* argument) {
  const auto next = reinterpret_cast<int (*)(int, unsigned long, ...)>(dlsym(RTLD_NEXT, "ioctl"));
  return next(descriptor, request, argument);
}

// Gives an errno, and leaves the count that was read in `length`.
template <typename Length>
int ask(int descriptor, const std::vector<uint64_t>& fields, void* buffer, Length& length) {
  std::vector<uint8_t> command(fields.begin(), fields.end());
  uint8_t sense[32] = {};
  sg_io_hdr_t header{};
  header.interface_id = 'S';
  header.dxfer_direction = SG_DXFER_FROM_DEV;
  header.cmdp = command.data();
  header.cmd_len = command.size();
  header.dxferp = buffer;
  header.dxfer_len = length;
  header.sbp = sense;
  header.mx_sb_len = sizeof sense;
  if (nextIoctl(descriptor, SG_IO, &header) < 0) return ENOTTY;
  length -= header.resid;
  return header.status == 0 ? 0 : sense[12] == 0x3a ? ENXIO : EIO;
}

int readSectors(int descriptor, ReadSectors& read) {
  const bool isAudio = read.type == 1;
  const uint64_t mainAreas = read.area & 0xf8;
  if (isSet(read.reserved) || !read.buffer || mainAreas != (isAudio ? 0x10 : 0xf8)) return EINVAL;
  const uint64_t size =
      2352 + (read.area & 2 ? 294 : 0) + (read.area & 1 ? 96 : 0) + (read.area & 4 ? 16 : 0);
  if (read.offset % size || read.length % size) return EINVAL;
  const uint64_t lba = read.offset / size, count = read.length / size;
  const uint64_t subchannel = read.area & 1 ? 1 : read.area & 4 ? 2 : 0;
  return ask(descriptor,
             {0xbe, read.type * 4u, lba >> 24, lba >> 16, lba >> 8, lba, 0, count >> 8, count,
              read.area & 0xfau, subchannel, 0},
             read.buffer, read.length);
}

int readCode(int descriptor, uint8_t track, char* code, size_t size) {
  uint8_t reply[24] = {};
  size_t length = sizeof reply;
  const int error =
      ask(descriptor, {0x42, 0, 0x40, track ? 3u : 2u, 0, 0, track, 0, 24, 0}, reply, length);
  if (error || !(reply[8] & 0x80)) return EIO;
  std::memcpy(code, reply + 9, size - 1);
  return 0;
}

int answer(int descriptor, unsigned long request, void* argument) {
  switch (request) {
    case numbered<ReadSectors>(96):
      return readSectors(descriptor, *static_cast<ReadSectors*>(argument));
    case numbered<ReadIsrc>(97): {
      auto& read = *static_cast<ReadIsrc*>(argument);
      if (isSet(read.reserved) || read.track == 0) return EINVAL;
      return readCode(descriptor, read.track, read.code, sizeof read.code);
    }
    case numbered<ReadCatalog>(98): {
      auto& read = *static_cast<ReadCatalog*>(argument);
      return isSet(read.reserved) ? EINVAL : readCode(descriptor, 0, read.code, sizeof read.code);
    }
    case numbered<uint16_t>(99, false): {
      const uint64_t speed = *static_cast<uint16_t*>(argument);
      size_t length = 0;
      return ask(descriptor, {0xbb, 0, speed >> 8, speed, 255, 255, 0, 0, 0, 0, 0, 0}, argument,
                 length);
    }
    case numbered<ReadToc>(100): {
      auto& read = *static_cast<ReadToc*>(argument);
      if (isSet(read.reserved) || isSet(read.moreReserved) || !read.buffer) return EINVAL;
      return ask(descriptor,
                 {0x43, read.asTime * 2u, read.format, 0, 0, 0, read.address, read.length / 256u,
                  read.length, 0},
                 read.buffer, read.length);
    }
    case numbered<ReadDiscInfo>(101): {
      auto& read = *static_cast<ReadDiscInfo*>(argument);
      if (isSet(read.reserved) || !read.buffer) return EINVAL;
      return ask(descriptor, {0x51, 0, 0, 0, 0, 0, 0, read.length / 256u, read.length, 0},
                 read.buffer, read.length);
    }
  }
  return ENOTTY;
}

}  // namespace

extern "C" int ioctl(int descriptor, unsigned long request, ...) {
  va_list arguments;
  va_start(arguments, request);
  void* const argument = va_arg(arguments, void*);
  va_end(arguments);
  if ((request >> 8 & 0xff) != 'd') return nextIoctl(descriptor, request, argument);
  errno = answer(descriptor, request, argument);
  return errno ? -1 : 0;
}

#pragma once

// Windows' half of transport.cc, which alone includes it: SCSI pass-through.

#include "io/windows.h"
// These need <windows.h> first.
#include <ntddscsi.h>
#include <winioctl.h>

#include <algorithm>
#include <cstddef>
#include <memory>

#include "scsi/transport.h"

namespace qrt {
namespace {

constexpr size_t kPageBytes = 4096;
constexpr size_t kUsualTransferBytes = 64 << 10;

// Windows promises that a handle fits in 32 bits.
HANDLE handleOf(int descriptor) { return LongToHandle(descriptor); }

// Returns Windows' error code, or 0.
int control(HANDLE drive, DWORD code, void* input, DWORD inputBytes, void* output = nullptr,
            DWORD outputBytes = 0) {
  DWORD returned = 0;
  const bool succeeded =
      DeviceIoControl(drive, code, input, inputBytes, output, outputBytes, &returned, nullptr);
  return succeeded ? 0 : static_cast<int>(GetLastError());
}

size_t transferLimitOf(HANDLE drive) {
  STORAGE_PROPERTY_QUERY query{};
  query.PropertyId = StorageAdapterProperty;
  query.QueryType = PropertyStandardQuery;
  STORAGE_ADAPTER_DESCRIPTOR adapter{};
  control(drive, IOCTL_STORAGE_QUERY_PROPERTY, &query, sizeof query, &adapter, sizeof adapter);
  size_t limit = adapter.MaximumTransferLength;
  if (adapter.MaximumPhysicalPages > 1) {
    limit = std::min(limit, (adapter.MaximumPhysicalPages - 1) * kPageBytes);
  }
  return limit < kPageBytes ? kUsualTransferBytes : limit;
}

// Keeps other programs, and Windows' own polling, off the drive until the handle closes.
int claim(HANDLE drive) {
  // These are in ntddcdrm.h, but not in MinGW's.
  constexpr DWORD kExclusiveAccess =
      CTL_CODE(FILE_DEVICE_CD_ROM, 0x17, METHOD_BUFFERED, FILE_READ_ACCESS | FILE_WRITE_ACCESS);
  struct {
    ULONG requestType = 1;  // Lock.
    ULONG flags = 1;        // Even if a volume is mounted, as Windows does with any disc.
    char callerName[64] = "QRt";
  } lock;
  // Any other failure is from a driver that has no such lock, and is no reason not to burn.
  if (control(drive, kExclusiveAccess, &lock, sizeof lock) == ERROR_ACCESS_DENIED) {
    return ERROR_SHARING_VIOLATION;
  }
  BOOLEAN silencesMediaEvents = TRUE;
  control(drive, IOCTL_STORAGE_MCN_CONTROL, &silencesMediaEvents, sizeof silencesMediaEvents);
  return 0;
}

struct FreePages {
  void operator()(uint8_t* pages) const { VirtualFree(pages, 0, MEM_RELEASE); }
};

}  // namespace

std::vector<LetteredDrive> letteredDrives() {
  std::vector<LetteredDrive> drives;
  const DWORD present = GetLogicalDrives();
  for (char letter = 'A'; letter <= 'Z'; letter++) {
    if (!(present >> (letter - 'A') & 1)) continue;
    const std::string name{letter, ':'};
    drives.push_back({name, GetDriveTypeW(widen(name + '\\').c_str()) == DRIVE_CDROM});
  }
  return drives;
}

OpenedDrive openLetteredDrive(const std::string& name, bool isExclusive) {
  // Pass-through needs the right to write, even for commands that only read.
  const HANDLE drive = CreateFileW(widen("\\\\.\\" + name).c_str(), GENERIC_READ | GENERIC_WRITE,
                                   FILE_SHARE_READ | (isExclusive ? 0 : FILE_SHARE_WRITE), nullptr,
                                   OPEN_EXISTING, 0, nullptr);
  if (drive == INVALID_HANDLE_VALUE) return {static_cast<int>(GetLastError())};
  if (const int error = isExclusive ? claim(drive) : 0) {
    CloseHandle(drive);
    return {error};
  }
  return {0, static_cast<int>(HandleToLong(drive)), transferLimitOf(drive)};
}

void closeLetteredDrive(int descriptor) { CloseHandle(handleOf(descriptor)); }

ScsiResult sendScsi(int descriptor, ScsiRequest request) {
  constexpr int kCheckCondition = 2;
  struct Packet {
    SCSI_PASS_THROUGH_DIRECT header;
    UCHAR sense[32];
  } packet{};
  SCSI_PASS_THROUGH_DIRECT& header = packet.header;
  header.Length = sizeof header;
  header.CdbLength = static_cast<UCHAR>(request.command.size());
  std::copy(request.command.begin(), request.command.end(), header.Cdb);
  header.SenseInfoLength = sizeof packet.sense;
  header.SenseInfoOffset = offsetof(Packet, sense);
  header.TimeOutValue = (request.timeoutMs + 999) / 1000;
  header.DataIn = SCSI_IOCTL_DATA_UNSPECIFIED;

  ScsiResult result;
  // Whole pages meet any adapter's alignment mask.
  std::unique_ptr<uint8_t, FreePages> pages;
  if (!request.data.empty()) {
    pages.reset(static_cast<uint8_t*>(
        VirtualAlloc(nullptr, request.data.size(), MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE)));
    if (!pages) {
      result.error = ERROR_NOT_ENOUGH_MEMORY;
      return result;
    }
    std::copy(request.data.begin(), request.data.end(), pages.get());
    header.DataIn = request.isRead ? SCSI_IOCTL_DATA_IN : SCSI_IOCTL_DATA_OUT;
    header.DataBuffer = pages.get();
    header.DataTransferLength = static_cast<ULONG>(request.data.size());
  }

  result.error = control(handleOf(descriptor), IOCTL_SCSI_PASS_THROUGH_DIRECT, &packet,
                         sizeof packet, &packet, sizeof packet);
  if (result.error) return result;
  result.status = header.ScsiStatus;
  // Some drivers leave the sense's length as it was given, whether or not there is any.
  if (result.status == kCheckCondition) {
    result.sense.assign(packet.sense, packet.sense + sizeof packet.sense);
  }
  if (request.isRead) {
    const auto byteCount = std::min<size_t>(header.DataTransferLength, request.data.size());
    result.data.assign(pages.get(), pages.get() + byteCount);
  }
  return result;
}

}  // namespace qrt

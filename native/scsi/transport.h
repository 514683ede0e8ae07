#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace qrt {

struct ScsiRequest {
  std::vector<uint8_t> command;
  // What to send or, with `isRead`, room for the reply.
  std::vector<uint8_t> data;
  bool isRead;
  unsigned timeoutMs;
};

struct ScsiResult {
  // An errno, or Windows' error code, if the command never reached the drive or got no answer.
  int error = 0;
  // SCSI's status byte: 0 is good.
  int status = 0;
  std::vector<uint8_t> sense;
  std::vector<uint8_t> data;
};

// Blocks until the drive answers. Except on Linux and Windows, the error is ENOSYS.
ScsiResult sendScsi(int descriptor, ScsiRequest request);

#ifdef _WIN32

struct LetteredDrive {
  // Such as "D:".
  std::string name;
  bool isCd;
};

struct OpenedDrive {
  // Windows' error code, or 0.
  int error = 0;
  int descriptor = 0;
  size_t maxTransferBytes = 0;
};

std::vector<LetteredDrive> letteredDrives();
OpenedDrive openLetteredDrive(const std::string& name, bool isExclusive);
void closeLetteredDrive(int descriptor);

#endif

}  // namespace qrt

#pragma once

#include <cstdint>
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
  // An errno if the command never reached the drive, or the drive never answered.
  int error = 0;
  // SCSI's status byte: 0 is good.
  int status = 0;
  std::vector<uint8_t> sense;
  std::vector<uint8_t> data;
};

// Blocks until the drive answers. Only Linux has a transport; elsewhere the error is ENOSYS.
ScsiResult sendScsi(int descriptor, ScsiRequest request);

}  // namespace qrt

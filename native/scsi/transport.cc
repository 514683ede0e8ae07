#include "scsi/transport.h"

#include <algorithm>
#include <cerrno>

#ifdef __linux__
#include <scsi/sg.h>
#include <sys/ioctl.h>
#elif defined(_WIN32)
#include "scsi/windows_transport.h"
#endif

namespace qrt {

#ifdef __linux__

ScsiResult sendScsi(int descriptor, ScsiRequest request) {
  // These are in the kernel's headers, which programs do not get.
  constexpr int kHostTimedOut = 0x03;
  constexpr int kDriverTimedOut = 0x06;
  constexpr int kDriverHasSense = 0x08;

  ScsiResult result;
  result.sense.resize(64);
  sg_io_hdr_t header{};
  header.interface_id = 'S';
  header.dxfer_direction = request.isRead ? SG_DXFER_FROM_DEV : SG_DXFER_TO_DEV;
  if (request.data.empty()) header.dxfer_direction = SG_DXFER_NONE;
  header.cmdp = request.command.data();
  header.cmd_len = static_cast<unsigned char>(request.command.size());
  header.dxferp = request.data.data();
  header.dxfer_len = static_cast<unsigned>(request.data.size());
  header.sbp = result.sense.data();
  header.mx_sb_len = static_cast<unsigned char>(result.sense.size());
  header.timeout = request.timeoutMs;

  // An interrupted command is not sent again: a write might then reach the disc twice.
  if (ioctl(descriptor, SG_IO, &header) < 0) result.error = errno;
  const int driverStatus = header.driver_status & 0x0f;
  if (header.host_status == kHostTimedOut || driverStatus == kDriverTimedOut) {
    result.error = ETIMEDOUT;
  } else if (header.sb_len_wr == 0 &&
             (header.host_status != 0 || (driverStatus & ~kDriverHasSense) != 0)) {
    result.error = EIO;
  }
  result.status = header.status;
  result.sense.resize(std::min<size_t>(header.sb_len_wr, result.sense.size()));
  if (request.isRead) {
    const auto missing = std::min<size_t>(std::max(header.resid, 0), request.data.size());
    request.data.resize(request.data.size() - missing);
    result.data = std::move(request.data);
  }
  return result;
}

#elif !defined(_WIN32)

ScsiResult sendScsi(int, ScsiRequest) {
  ScsiResult result;
  result.error = ENOSYS;
  return result;
}

#endif

}  // namespace qrt

#include "storage/file_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

namespace robin {
namespace {

bool has_lost_its_name(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 && status.st_nlink == 0;
}

}  // namespace

FileLock::FileLock(const std::filesystem::path& file)
    : path_(std::filesystem::absolute(file.string() + ".lock")) {
  do {  // again if the last holder has removed the file between our opening and our locking it
    if (descriptor_ >= 0) close(descriptor_);
    descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor_ < 0) return;
    is_held_by_another_ = flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
  } while (has_lost_its_name(descriptor_));
}

FileLock::~FileLock() {
  if (descriptor_ < 0) return;
  // A file with contents is somebody else's that merely has this name.
  if (!is_held_by_another_ && lseek(descriptor_, 0, SEEK_END) == 0) unlink(path_.c_str());
  close(descriptor_);
}

}  // namespace robin

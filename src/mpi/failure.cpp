#include "mpi/failure.hpp"

#include "cli/context.hpp"

namespace robin::mpi {
namespace {

constexpr char kMemory = 'm';
constexpr char kDevice = 'd';
constexpr char kOther = 'e';

}  // namespace

std::string current_failure() {
  try {
    throw;
  } catch (const OutOfMemory& error) {
    return kMemory + error.message().text(cli::as_flag);
  } catch (const DeviceUnavailable& error) {
    return kDevice + error.message().text(cli::as_flag);
  } catch (const std::bad_alloc&) {
    return kMemory + std::string("out of memory; lower --max-memory, or use more ranks");
  } catch (const Error& error) {
    return kOther + error.message().text(cli::as_flag);
  } catch (const std::exception& error) {
    return kOther + std::string(error.what());
  }
}

std::string introduced(const std::string& words, const std::string& failure) {
  return failure[0] + words + failure.substr(1);
}

void throw_failure(const std::string& failure) {
  if (failure[0] == kMemory) throw OutOfMemory(failure.substr(1));
  if (failure[0] == kDevice) throw DeviceUnavailable(failure.substr(1));
  throw Error(failure.substr(1));
}

}  // namespace robin::mpi

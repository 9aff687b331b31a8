#include "clients/cli/views/save_file.h"

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <memory>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "solver/model/input_error.h"

namespace fluxo::cli {
namespace {

bool write_and_sync(const std::string& path, const char* mode, std::string_view text) {
  const auto close = [](std::FILE* open) { static_cast<void>(std::fclose(open)); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), mode));
  // A pipe or a device cannot be synced.
  return file && std::fwrite(text.data(), 1, text.size(), file.get()) == text.size() &&
         std::fflush(file.get()) == 0 && (fsync(fileno(file.get())) == 0 || errno == EINVAL);
}

}  // namespace

void save_file(const std::string& path, std::string_view text) {
  namespace fs = std::filesystem;
  const auto failure = [&](int code) {
    return std::system_error(code, std::generic_category(), "cannot write " + path);
  };
  std::error_code ignored;
  const fs::file_status old = fs::status(path, ignored);
  if (fs::exists(old) && !fs::is_regular_file(old)) {
    if (!write_and_sync(path, "w", text)) {
      throw failure(errno);
    }
    return;
  }
  const fs::path target = fs::weakly_canonical(fs::absolute(path));
  const std::string draft = fmt::format("{}.{}.tmp", target.string(), getpid());
  const bool written = write_and_sync(draft, "wx", text);
  if (written && fs::exists(old)) {
    fs::permissions(draft, old.permissions(), ignored);
  }
  if (!written || std::rename(draft.c_str(), target.c_str()) != 0) {
    const int code = errno;
    fs::remove(draft, ignored);
    throw failure(code);
  }
  // This makes the new name durable.
  if (const int folder = open(target.parent_path().c_str(), O_RDONLY | O_DIRECTORY); folder >= 0) {
    fsync(folder);
    close(folder);
  }
}

void check_writable(const std::string& path, const std::vector<std::string>& inputs) {
  for (std::error_code ignored; const std::string& input : inputs) {
    if (std::filesystem::is_regular_file(path, ignored) &&
        std::filesystem::equivalent(path, input, ignored)) {
      throw InputError(quote(path) + " is also an input, and would be lost; name another file");
    }
  }
  const bool existed = std::filesystem::exists(path);
  if (!std::ofstream(path, std::ios::app)) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + quote(path));
  }
  if (!existed) {
    std::filesystem::remove(path);
  }
}

}  // namespace fluxo::cli

#include "clients/connect/frr/shell_command.h"

#include <array>
#include <chrono>
#include <csignal>
#include <optional>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clients/formats/text/numbers.h"
#include "solver/model/input_error.h"

namespace fluxo::connect {
namespace {

// How soon the command's end, its deadline or a stop is noticed.
constexpr int kGlanceMs = 10;
// Enough of its errors for their last line.
constexpr std::size_t kErrorBytes = 4096;

// Takes what a command writes to one of its outputs.
class Pipe {
 public:
  Pipe() {
    if (pipe2(ends_.data(), O_CLOEXEC) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot make a pipe");
    }
  }
  ~Pipe() {
    close(ends_[0]);
    close(ends_[1]);
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;

  // It stays open here too, so the pipe never ends. The command's own end is what counts, since a
  // process that it leaves behind, such as ssh's master, may keep the pipe for long.
  int inlet() const { return ends_[1]; }
  pollfd watch() const { return {.fd = ends_[0], .events = POLLIN, .revents = 0}; }

  void read_into(std::string& text) const {
    constexpr std::size_t kPipeBytes = 65'536;
    std::array<char, kPipeBytes> buffer{};
    const ssize_t size = read(ends_[0], buffer.data(), buffer.size());
    text.append(buffer.data(), size > 0 ? static_cast<std::size_t>(size) : 0);
  }

 private:
  std::array<int, 2> ends_{};
};

// A shell that leads a process group of its own.
class Shell {
 public:
  Shell(std::string command, const Pipe& output, const Pipe& errors) {
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&files, output.inlet(), STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&files, errors.inlet(), STDERR_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    posix_spawnattr_t traits;
    posix_spawnattr_init(&traits);
    sigset_t signals;
    sigemptyset(&signals);
    posix_spawnattr_setsigmask(&traits, &signals);
    sigfillset(&signals);
    posix_spawnattr_setsigdefault(&traits, &signals);
    posix_spawnattr_setflags(
        &traits, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
    std::string program = "/bin/sh";
    std::string flag = "-c";
    const std::array<char*, 4> words{program.data(), flag.data(), command.data(), nullptr};
    const int error = posix_spawn(&pid_, program.c_str(), &files, &traits, words.data(), environ);
    posix_spawnattr_destroy(&traits);
    posix_spawn_file_actions_destroy(&files);
    if (error != 0) {
      throw std::system_error(error, std::generic_category(), "cannot start /bin/sh");
    }
  }
  // The shell is reaped only here, so until then no other process can have its id.
  ~Shell() {
    kill(-pid_, SIGKILL);
    while (waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }
  Shell(const Shell&) = delete;
  Shell& operator=(const Shell&) = delete;

  // None while it runs. A signal counts as a shell counts it.
  std::optional<int> status() const {
    constexpr int kSignalled = 128;
    siginfo_t end{};
    if (waitid(P_PID, static_cast<id_t>(pid_), &end, WEXITED | WNOHANG | WNOWAIT) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot wait for the command");
    }
    if (end.si_pid == 0) {
      return std::nullopt;
    }
    return end.si_status + (end.si_code == CLD_EXITED ? 0 : kSignalled);
  }

 private:
  pid_t pid_ = 0;
};

// vtysh prints some of its errors on standard output.
std::runtime_error failure(int status, std::string_view output, std::string_view errors) {
  const std::string_view said =
      formats::trimmed(formats::trimmed(errors).empty() ? output : errors);
  return std::runtime_error(
      fmt::format("the command ended with status {}{}", status,
                  said.empty() ? "" : ", and said " + quote(said.substr(said.rfind('\n') + 1))));
}

}  // namespace

std::string output_of(const ShellCommand& command, const std::stop_token& stop) {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + std::chrono::duration<double>(command.timeout_seconds);
  const Pipe out;
  const Pipe err;
  const Shell shell(command.text, out, err);
  std::string output;
  std::string errors;
  while (!stop.stop_requested() && Clock::now() < deadline) {
    const std::optional<int> status = shell.status();
    std::array watches{out.watch(), err.watch()};
    if (poll(watches.data(), watches.size(), status ? 0 : kGlanceMs) == 0 && status) {
      return *status == 0 ? std::move(output) : throw failure(*status, output, errors);
    }
    if (watches[0].revents != 0) {
      out.read_into(output);
    }
    if (watches[1].revents != 0) {
      err.read_into(errors);
      errors.erase(0, errors.size() - std::min(errors.size(), kErrorBytes));
    }
    if (output.size() > command.most_bytes) {
      throw std::runtime_error(fmt::format(
          "the command printed more than {} bytes (--max-output-bytes)", command.most_bytes));
    }
  }
  throw std::runtime_error(
      fmt::format("the command did not end within {} s (--timeout)", command.timeout_seconds));
}

}  // namespace fluxo::connect

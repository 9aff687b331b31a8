#include <csignal>
#include <cstdio>
#include <filesystem>
#include <future>
#include <regex>
#include <thread>

#include <fmt/format.h>
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clients/api/client.h"

namespace fluxo::api {
namespace {

// The real fluxod, on loopback and with a data directory of its own.
class RunningDaemon {
 public:
  RunningDaemon() { start("127.0.0.1:0"); }
  ~RunningDaemon() {
    kill();
    std::filesystem::remove_all(folder_);
  }
  RunningDaemon(const RunningDaemon&) = delete;
  RunningDaemon& operator=(const RunningDaemon&) = delete;

  Settings settings() const { return {.addresses = address_}; }

  void restart() {
    kill();
    start(address_);
  }

  void freeze() const {
    ::kill(process_, SIGSTOP);
    waitpid(process_, nullptr, WUNTRACED);
  }

 private:
  void start(const std::string& address) {
    std::array<int, 2> ends{};
    ASSERT_EQ(pipe(ends.data()), 0);
    process_ = fork();
    if (process_ == 0) {
      dup2(ends[1], STDERR_FILENO);
      execl(FLUXO_DAEMON, "fluxod", "--data-dir", folder_.c_str(), "--listen", address.c_str(),
            "--http-listen", "127.0.0.1:0", nullptr);
      _exit(1);
    }
    close(ends[1]);
    log_ = ends[0];
    const std::regex announcement("gRPC on (\\S+),");
    std::string text;
    std::smatch found;
    for (char letter = 0; !std::regex_search(text, found, announcement); text += letter) {
      ASSERT_EQ(read(log_, &letter, 1), 1) << text;
    }
    address_ = found[1];
  }

  void kill() const {
    ::kill(process_, SIGKILL);
    waitpid(process_, nullptr, 0);
    close(log_);
  }

  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / fmt::format("fluxo-api-test-{}", getpid());
  pid_t process_ = 0;
  int log_ = -1;
  std::string address_;
};

void add_node(const RunningDaemon& daemon, const std::string& name) {
  v1::ApplyRequest request;
  request.add_changes()->mutable_add_node()->set_id(name);
  Client(daemon.settings()).apply(request);
}

TEST(Api, AnotherThreadCanStopAWatchThatWaits) {
  const RunningDaemon daemon;
  std::promise<void> has_snapshot;
  std::jthread watcher([&](const std::stop_token& stop) {
    Client(daemon.settings())
        .watch([&](const v1::WatchRoutingResponse&) { has_snapshot.set_value(); }, {.stop = stop});
  });
  has_snapshot.get_future().wait();
  watcher.request_stop();
  watcher.join();
  EXPECT_EQ(Client(daemon.settings()).routing().revision(), 0);
}

TEST(Api, AWatchOutlastsARestartWithNoGap) {
  RunningDaemon daemon;
  add_node(daemon, "A");
  std::stop_source done;
  std::vector<v1::WatchRoutingResponse> updates;
  int retries = 0;
  const auto note = [&](const v1::WatchRoutingResponse& update) {
    updates.push_back(update);
    if (updates.size() == 1) {
      daemon.restart();
      add_node(daemon, "B");
    } else if (update.routing().revision() == 2) {
      done.request_stop();
    }
  };
  Client(daemon.settings())
      .watch(note, {.stop = done.get_token(),
                    .outlast_restarts = true,
                    .on_retry = [&](const CallError&) { ++retries; }});
  EXPECT_GT(retries, 0);
  for (std::size_t i = 1; i < updates.size(); ++i) {
    EXPECT_TRUE(updates[i].snapshot() ||
                updates[i].position().version() == updates[i - 1].position().version() + 1);
  }
}

std::optional<CallError::Kind> failure_of_status(Client& client) {
  try {
    client.status();
    return std::nullopt;
  } catch (const CallError& error) {
    return error.kind();
  }
}

TEST(Api, ACallToAFrozenDaemonEndsAtItsDeadline) {
  const RunningDaemon daemon;
  const std::stop_source stop;
  Client client(daemon.settings(), {.seconds = 0.2});
  // A watch has no deadline, so it connects however busy the machine is.
  client.watch(
      [&](const v1::WatchRoutingResponse&) {
        daemon.freeze();
        EXPECT_EQ(failure_of_status(client), CallError::Kind::kTimedOut);
        stop.request_stop();
      },
      {.stop = stop.get_token()});
}

TEST(Api, AnotherThreadCanCutACallToAFrozenDaemonShort) {
  const RunningDaemon daemon;
  const std::stop_source stop;
  Client client(daemon.settings(), {.stop = stop.get_token()});
  client.status();
  daemon.freeze();
  auto failure = std::async(std::launch::async, [&] { return failure_of_status(client); });
  EXPECT_EQ(failure.wait_for(std::chrono::milliseconds(100)), std::future_status::timeout);
  stop.request_stop();
  EXPECT_EQ(failure.get(), CallError::Kind::kOther);
  EXPECT_EQ(failure_of_status(client), CallError::Kind::kOther);
}

TEST(Api, ARefusalSaysItsKindAndLeavesTheClientUsable) {
  const RunningDaemon daemon;
  Client client(daemon.settings());
  try {
    client.explain("nothing");
    ADD_FAILURE() << "the demand was found";
  } catch (const InputError& error) {
    EXPECT_EQ(error.kind(), InputError::Kind::kNotFound);
  }
  EXPECT_EQ(client.routing().routes_size(), 0);
}

}  // namespace
}  // namespace fluxo::api

#include <array>
#include <climits>
#include <csignal>

#include <spdlog/spdlog.h>
#include <unistd.h>

#include "daemon/background/background.h"
#include "daemon/background/heap_trimmer.h"
#include "daemon/routes.h"
#include "daemon/rpc/server.h"
#include "daemon/settings.h"
#include "daemon/store/sqlite_log.h"
#include "proto/program/http/server.h"
#include "proto/program/uris.h"
#include "solver/model/input_error.h"

namespace fluxo {
namespace {

// Call it before any thread starts: they inherit the mask, so only sigwait() sees these signals.
sigset_t block_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  sigaddset(&signals, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  // A closed log pipe or a file-size limit should fail one write, not end the daemon.
  for (const int ignored : {SIGPIPE, SIGXFSZ}) {
    static_cast<void>(std::signal(ignored, SIG_IGN));
  }
  return signals;
}

// Waits for a database that is not up yet. Null if the daemon is told to stop meanwhile.
std::unique_ptr<Engine> start_engine(const Settings& settings, const sigset_t& signals) {
  for (std::string trouble;;) {
    try {
      return std::make_unique<Engine>(
          settings.store.empty() ? open_sqlite_log(settings.data_dir)
                                 : open_postgres_log(settings.store, settings.lease_seconds),
          settings.engine);
    } catch (const StoreUnreachable& error) {
      if (std::exchange(trouble, error.what()) != trouble) {
        spdlog::warn("waiting: {}", trouble);
      }
    }
    constexpr timespec kPause{.tv_nsec = 250'000'000};
    if (const int signal = sigtimedwait(&signals, nullptr, &kPause);
        signal > 0 && signal != SIGHUP) {
      return nullptr;
    }
  }
}

std::string advertised(const Settings& settings, const Endpoint& rpc) {
  if (!settings.advertise.empty()) {
    return settings.advertise;
  }
  std::array<char, HOST_NAME_MAX + 1> host{};
  const bool everywhere = rpc.ip == "0.0.0.0" || rpc.ip == "::";
  return everywhere && gethostname(host.data(), HOST_NAME_MAX) == 0
             ? Endpoint{host.data(), rpc.port}.text()
             : rpc.text();
}

void serve(const Settings& settings) {
  start_logging(settings.log);
  const sigset_t signals = block_signals();
  Gate gate(settings.access);
  const std::unique_ptr<Engine> started = start_engine(settings, signals);
  if (!started) {
    return;
  }
  Engine& engine = *started;
  Installations installations(engine);
  CallMeter calls{Quota(settings.service.limits.watchers)};
  const RpcServer rpc(settings.rpc.text(), engine, installations, gate, calls, settings.service);
  const auto tls = [&gate] {
    const auto certificates = gate.certificates();
    return certificates ? certificates->http : nullptr;
  };
  const HttpServer http(settings.http, tls, settings.http_limits,
                        Routes(engine, installations, gate, calls, settings.http_hosts));
  const Background background(engine, settings.service.threads);
  const Endpoint listening{settings.rpc.ip, rpc.port()};
  engine.join(advertised(settings, listening));
  spdlog::info("fluxod {} is ready at revision {}: gRPC on {}, HTTP on {}, data in {}",
               FLUXO_VERSION, engine.feed().state()->revision, listening.text(),
               Endpoint{settings.http.ip, http.port()}.text(),
               settings.store.empty() ? quote(settings.data_dir.string()) : "PostgreSQL");

  for (int signal = 0; sigwait(&signals, &signal) == 0 && signal == SIGHUP;) {
    gate.reload();
  }
  spdlog::info("stopping");
  engine.leave();
}

}  // namespace
}  // namespace fluxo

int main(int argc, char** argv) {
  try {
    fluxo::start_logging();
    const auto settings = fluxo::read_settings(argc, argv);
    fluxo::hide_uris({argv, static_cast<std::size_t>(argc)});
    if (const int* status = std::get_if<int>(&settings)) {
      return *status;
    }
    fluxo::keep_no_large_blocks();
    fluxo::serve(std::get<fluxo::Settings>(settings));
    return 0;
  } catch (const std::exception& error) {
    spdlog::error("{}", error.what());
    return 1;
  }
}

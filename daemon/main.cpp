#include <csignal>

#include <spdlog/spdlog.h>

#include "daemon/engine/background.h"
#include "daemon/http/routes.h"
#include "daemon/http/server.h"
#include "daemon/rpc/server.h"
#include "daemon/settings.h"
#include "daemon/store/sqlite_log.h"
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

void serve(const Settings& settings) {
  start_logging(settings.log_format, settings.log_level);
  const sigset_t signals = block_signals();
  Gate gate(settings.access);
  Engine engine(open_sqlite_log(settings.data_dir), settings.engine);
  CallMeter calls{Quota(settings.service.limits.watchers)};
  const RpcServer rpc(settings.rpc.text(), engine, gate, calls, settings.service);
  const HttpServer http(settings.http.ip, settings.http.port, gate, settings.http_limits,
                        Routes(engine, gate, calls, settings.http_hosts));
  const Background background(engine, settings.service.threads);
  spdlog::info("fluxod {} is ready at revision {}: gRPC on {}, HTTP on {}, data in {}",
               FLUXO_VERSION, engine.feed().state()->revision,
               Endpoint{settings.rpc.ip, rpc.port()}.text(),
               Endpoint{settings.http.ip, http.port()}.text(), quote(settings.data_dir.string()));
  for (int signal = 0; sigwait(&signals, &signal) == 0 && signal == SIGHUP;) {
    gate.reload();
  }
  spdlog::info("stopping");
}

}  // namespace
}  // namespace fluxo

int main(int argc, char** argv) {
  try {
    fluxo::start_logging();
    const auto settings = fluxo::read_settings(argc, argv);
    if (const int* status = std::get_if<int>(&settings)) {
      return *status;
    }
    fluxo::serve(std::get<fluxo::Settings>(settings));
    return 0;
  } catch (const std::exception& error) {
    spdlog::error("{}", error.what());
    return 1;
  }
}

#include "clients/connect/program.h"

#include <csignal>

#include <boost/asio/signal_set.hpp>
#include <spdlog/spdlog.h>

#include "clients/connect/pages.h"
#include "proto/program/flags.h"
#include "proto/program/http/server.h"
#include "proto/program/uris.h"
#include "solver/model/input_error.h"

namespace fluxo::connect {
namespace {

constexpr int kFailed = 1;

int serve(const Invocation& invocation) {
  start_logging(invocation.log);
  // A closed pipe should fail one write, and a reload that is meant for fluxod must end no session.
  for (const int ignored : {SIGPIPE, SIGHUP}) {
    static_cast<void>(std::signal(ignored, SIG_IGN));
  }
  boost::asio::io_context loop;
  boost::asio::signal_set signals(loop, SIGTERM, SIGINT);
  signals.async_wait([&loop](boost::system::error_code, int) { loop.stop(); });

  const Host host{loop, invocation.server, invocation.name};
  std::unique_ptr<Connector> connector;
  try {
    connector = invocation.start(host);
  } catch (const InputError& error) {
    spdlog::error("{}", error.what());
    return kWrongUsage;
  }
  const HttpServer http(
      invocation.http, [] { return TlsContext(); }, {}, Pages(host, invocation.word, *connector));
  spdlog::info("fluxo-connect {} is ready: HTTP on {}", invocation.word,
               Endpoint{invocation.http.ip, http.port()}.text());
  loop.run();
  spdlog::info("stopping");
  return 0;
}

}  // namespace

int run_program(const std::vector<Command>& commands, int argc, char** argv) {
  try {
    start_logging();
    const auto chosen = read_command_line(commands, argc, argv);
    hide_uris({argv, static_cast<std::size_t>(argc)});
    const int* status = std::get_if<int>(&chosen);
    return status != nullptr ? *status : serve(std::get<Invocation>(chosen));
  } catch (const std::exception& error) {
    spdlog::error("{}", error.what());
    return kFailed;
  }
}

}  // namespace fluxo::connect

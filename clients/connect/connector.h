#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include <boost/asio/io_context.hpp>

#include "clients/api/settings.h"
#include "proto/program/exposition.h"

namespace CLI {
class App;
}

namespace fluxo::connect {

// What the process gives its connector. It outlives the connector.
struct Host {
  // One thread runs it. The connector is made, asked and destroyed on that thread.
  boost::asio::io_context& loop;
  api::Settings server;
  // From --name. By default it is the command's name.
  std::string name;
};

// Joins the daemon to one kind of peer. It works from its construction until it is destroyed, and
// the loop has stopped by then.
class Connector {
 public:
  Connector() = default;
  virtual ~Connector() = default;
  Connector(const Connector&) = delete;
  Connector& operator=(const Connector&) = delete;

  // Their names start with fluxo_connect_.
  virtual void add_metrics(Exposition& metrics) const = 0;
  // What keeps it from doing its job, for /readyz. None if nothing does.
  virtual std::optional<std::string> trouble() const = 0;
};

// Is called once the flags and the config file are read. It throws an InputError for settings that
// cannot work, and any other exception if it cannot start, as when its port is taken.
using StartConnector = std::function<std::unique_ptr<Connector>(const Host&)>;

// Each declares the flags of its own command. None is required() there, since the config file may
// give it.
StartConnector declare_pcep(CLI::App& command);
StartConnector declare_bgp_ls(CLI::App& command);
StartConnector declare_frr(CLI::App& command);
StartConnector declare_prometheus(CLI::App& command);

}  // namespace fluxo::connect

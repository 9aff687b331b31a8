#pragma once

#include <string>

#include "clients/connect/connector.h"
#include "proto/program/http/page.h"

namespace fluxo::connect {

// A connector's /metrics, /healthz and /readyz. Each is made on the loop, and fails if the loop
// does not answer. It borrows the host and the connector.
class Pages {
 public:
  Pages(const Host& host, std::string command, const Connector& connector)
      : host_(&host), command_(std::move(command)), connector_(&connector) {}

  HttpAnswer operator()(const HttpRequest& request) const;

 private:
  Page readiness() const;
  Page metrics() const;

  const Host* host_;
  std::string command_;
  const Connector* connector_;
};

}  // namespace fluxo::connect

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "daemon/access/certificates.h"
#include "proto/program/http/page.h"

namespace fluxo {

// Why a request may come from another site's page in an operator's browser, if it may. `hosts` are
// the daemon's names besides localhost, its addresses and those in its certificate, which may be
// null.
std::optional<std::string> why_foreign(const HttpRequest& request,
                                       const std::vector<std::string>& hosts,
                                       const Certificates* certificates);

}  // namespace fluxo

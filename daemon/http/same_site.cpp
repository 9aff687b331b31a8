#include "daemon/http/same_site.h"

#include <algorithm>

#include <absl/strings/match.h>
#include <boost/url/authority_view.hpp>
#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo {
namespace {

// A page can point a name of its own at the daemon, and so count as the daemon's site. It cannot do
// that with an address.
bool is_own_host(const std::string& header, const std::vector<std::string>& hosts,
                 const Certificates* certificates) {
  const auto authority = boost::urls::parse_authority(header);
  if (!authority || authority->has_userinfo()) {
    return false;
  }
  const std::string name = authority->host();
  const auto is_it = [&](const std::string& host) { return absl::EqualsIgnoreCase(host, name); };
  return authority->host_type() == boost::urls::host_type::ipv4 ||
         authority->host_type() == boost::urls::host_type::ipv6 || is_it("localhost") ||
         std::ranges::any_of(hosts, is_it) ||
         (certificates != nullptr && certificates->covers(name));
}

}  // namespace

std::optional<std::string> why_foreign(const HttpRequest& request,
                                       const std::vector<std::string>& hosts,
                                       const Certificates* certificates) {
  if (!request.host.empty() && !is_own_host(request.host, hosts, certificates)) {
    return fmt::format("{} is not one of this daemon's names; see --http-host",
                       quote(request.host));
  }
  const auto comes_by = [&](const char* scheme) {
    return absl::EqualsIgnoreCase(request.origin, scheme + request.host);
  };
  const bool other_origin =
      !request.origin.empty() && !comes_by("http://") && !comes_by("https://");
  // A request for an image or a script has no Origin. A link to the console is harmless.
  const bool other_site =
      (request.fetch_site == "cross-site" || request.fetch_site == "same-site") &&
      (request.fetch_mode != "navigate" || request.path != "/");
  return other_origin || other_site
             ? std::optional<std::string>("the request comes from another site's page")
             : std::nullopt;
}

}  // namespace fluxo

#pragma once

#include <string>

#include "clients/cli/views/output.h"
#include "fluxo/v1/service.pb.h"

namespace fluxo::cli {

// Rows of name and value.
void add_summary(const v1::Summary& summary, TextTable& table);
std::string summary_line(const v1::Summary& summary);
std::string commit_line(const v1::Commit& commit);
std::string fit_text(v1::Fit fit);

// A sentence each for overload, missed ceilings, unrouted demands and the like. `subject` names the
// routing.
std::vector<std::string> troubles_of(const v1::Summary& summary, const std::string& subject);
// Warns of each of those.
void warn_of_trouble(const v1::Summary& summary, const std::string& subject = "the routing");

// The same for a routing that the IGP makes, which is not optimised and knows nothing of drains.
void warn_of_igp_trouble(v1::Summary summary, const std::string& subject = "the IGP's routing");
// For an answer that does not keep off flapping arcs, as the daemon's own moves do.
void warn_of_holds(const v1::GetStatusResponse& status);

}  // namespace fluxo::cli

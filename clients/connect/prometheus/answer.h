#pragma once

#include <map>
#include <string>
#include <vector>

namespace fluxo::connect::traffic {

// What a server has said to an instant query.
struct Reply {
  long status = 0;
  std::string body;
};

struct Series {
  std::map<std::string, std::string> labels;
  // NaN if it has no number, as with a histogram.
  double value = 0;

  // Empty if it has no such label.
  std::string label(const std::string& name) const;
};

// Throws std::runtime_error, with the cause, unless the reply is a whole instant vector.
std::vector<Series> series_in(const Reply& reply);

}  // namespace fluxo::connect::traffic

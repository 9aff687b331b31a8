#include "clients/connect/pcep/requests.h"

#include <fmt/core.h>

#include "clients/connect/pcep/protocol/policy_name.h"

namespace fluxo::connect::pcep {

std::string Requests::Entry::name() const {
  return request.name.empty() || key_in_name(request.name) ? fmt::format("request-{}", request.id)
                                                           : request.name;
}

void Requests::add(Request request) {
  const std::uint32_t id = request.id;
  drop(id);
  entries_.emplace(id, Entry{std::move(request)});
  ++unanswered_;
}

void Requests::drop(std::uint32_t id) {
  if (const auto dropped = entries_.extract(id); dropped && !dropped.mapped().labels) {
    --unanswered_;
  }
}

void Requests::note_answer(std::uint32_t id, Labels labels, Clock::time_point now) {
  Entry& entry = entries_.at(id);
  entry.labels = std::move(labels);
  entry.answered = now;
  --unanswered_;
}

bool Requests::adopt(const std::string& name, const Report& report) {
  std::optional<std::uint32_t> best;
  for (const auto& [id, entry] : entries_) {
    const bool named = entry.request.name == name;
    if (entry.labels && (named || (entry.request.target == report.target &&
                                   entry.request.name.empty() && entry.labels == report.labels))) {
      best = id;
      if (named || entry.request.attributes == report.attributes) {
        break;
      }
    }
  }
  if (best) {
    drop(*best);
    adopted_.insert(name);
  }
  return best.has_value();
}

bool Requests::expire(Clock::time_point before) {
  return std::erase_if(entries_, [&](const auto& entry) {
           return entry.second.labels && entry.second.answered < before;
         }) > 0;
}

}  // namespace fluxo::connect::pcep

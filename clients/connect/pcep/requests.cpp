#include "clients/connect/pcep/requests.h"

#include <algorithm>

namespace fluxo::connect::pcep {

void Requests::add(Request request) {
  const std::uint32_t id = request.id;
  drop(id);
  const auto same_name = [&](const auto& entry) {
    return entry.second.request.name == request.name;
  };
  const auto namesake =
      request.name.empty() ? entries_.end() : std::ranges::find_if(entries_, same_name);
  if (namesake != entries_.end()) {
    drop(namesake->first);
  }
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

void Requests::drop_like(const Request& request) {
  const auto like = std::ranges::find_if(entries_, [&](const auto& entry) {
    const Request& earlier = entry.second.request;
    return entry.second.labels && earlier.target == request.target &&
           earlier.attributes == request.attributes;
  });
  if (like != entries_.end()) {
    entries_.erase(like);
  }
}

bool Requests::adopt(const std::string& name, const Report& report, bool first) {
  std::optional<std::uint32_t> best;
  for (const auto& [id, entry] : entries_) {
    const Request& request = entry.request;
    const bool fits =
        request.name.empty() ? first && request.target == report.target : request.name == name;
    if (fits && entry.labels == report.labels) {
      best = id;
      if (!request.name.empty() || request.attributes == report.attributes) {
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

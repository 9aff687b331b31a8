#include "clients/connect/pcep/steps.h"

#include <algorithm>

namespace fluxo::connect::pcep {
namespace {

// Routers that are this far behind skip the routes that later updates have replaced.
constexpr std::chrono::seconds kLongestBacklog{30};

}  // namespace

// A snapshot has no order, so all that differs in it is one step.
std::vector<Steps::Step> Steps::steps_of(const v1::WatchRoutingResponse& update,
                                         Clock::time_point now) {
  // Unrouted demands are taken down before the first step.
  std::vector<Step> steps(static_cast<std::size_t>(update.rollout().steps_size()) + 1, {{}, now});
  std::unordered_map<std::string_view, std::size_t> places;
  for (int i = 0; i < update.rollout().steps_size(); ++i) {
    for (const std::string& demand : update.rollout().steps(i).demands()) {
      places[demand] = static_cast<std::size_t>(i) + 1;
    }
  }
  const auto publish = [&](const std::string& id, Route route) {
    Catalog::Demand* demand = catalog_->demand(id);
    if (demand != nullptr && (!demand->published || *demand->published != route)) {
      demand->published = std::make_shared<const Route>(std::move(route));
      const auto place = places.find(id);
      steps[place == places.end() ? 0 : place->second].moves.push_back({id, demand->published});
    }
  };
  for (const v1::Unrouted& unrouted : update.routing().unrouted()) {
    publish(unrouted.demand(), {});
  }
  for (const v1::Route& route : update.routing().routes()) {
    publish(route.demand(), Route(route));
  }
  std::erase_if(steps, [](const Step& step) { return step.moves.empty(); });
  return steps;
}

void Steps::drop_superseded() {
  for (Step& step : queue_) {
    std::erase_if(step.moves, [&](const Move& move) {
      const Catalog::Demand* demand = catalog_->demand(move.demand);
      return demand == nullptr || demand->published != move.route;
    });
  }
  std::erase_if(queue_, [](const Step& step) { return step.moves.empty(); });
}

bool Steps::add(const v1::WatchRoutingResponse& update, bool after_failure, Clock::time_point now) {
  std::vector<Step> steps = steps_of(update, now);
  if (steps.empty()) {
    return false;
  }
  for (Step& step : steps) {
    step.repairs = after_failure;
  }
  if (after_failure || (!queue_.empty() && queue_.front().published + kLongestBacklog < now)) {
    drop_superseded();
  }
  queue_.insert(after_failure ? queue_.begin() : queue_.end(), std::move_iterator(steps.begin()),
                std::move_iterator(steps.end()));
  return true;
}

std::set<std::string> Steps::begin_next() {
  std::set<std::string> sources;
  for (Move& move : queue_.front().moves) {
    if (Catalog::Demand* demand = catalog_->demand(move.demand)) {
      demand->released = std::move(move.route);
      sources.insert(demand->source);
    }
  }
  queue_.pop_front();
  return sources;
}

}  // namespace fluxo::connect::pcep

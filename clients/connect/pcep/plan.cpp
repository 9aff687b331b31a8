#include "clients/connect/pcep/plan.h"

#include <algorithm>

#include <fmt/core.h>

#include "solver/model/input_error.h"

namespace fluxo::connect::pcep {
namespace {

using Demand = Catalog::Demand;
// Demands with the same ends and colour, which a router cannot tell apart.
using Group = std::span<Demand* const>;

bool needs_no_policy(const Demand* demand) {
  const Route* route = demand->released.get();
  return route != nullptr && (route->kind == Route::Kind::kNothing ||
                              (route->kind == Route::Kind::kList && !route->steered()));
}

// Whether the demand has traffic, and another route than the one whose policy it would take.
bool strays(const Demand& demand, const Demand& holder) {
  return demand.released && holder.released && *demand.released != *holder.released &&
         demand.released->kind != Route::Kind::kNothing;
}

Hindrance shared_color(const Demand& demand, const Demand& other) {
  return {v1::INSTALL_CAUSE_SHARED_COLOR,
          fmt::format("demand {} has the same ends and colour {}, and another route; give one of "
                      "them a colour of its own",
                      quote(other.id), demand.color)};
}

class Planner {
 public:
  Planner(const Catalog& catalog, const std::string& source, const Router* router)
      : catalog_(&catalog), source_(&source), router_(router) {
    if (router != nullptr) {
      survey_paths();
    }
  }

  Plan plan() && {
    const Group all = catalog_->demands_from(*source_);
    for (auto first = all.begin(); first != all.end();) {
      const auto end = std::find_if(first + 1, all.end(), [&](const Demand* next) {
        return (*first)->asked || next->color != (*first)->color ||
               next->target != (*first)->target;
      });
      if ((*first)->asked) {
        place_on_own_path(**first);
      } else {
        place(Group(first, end));
      }
      first = end;
    }
    return std::move(plan_);
  }

 private:
  void survey_paths() {
    for (const auto& [name, path] : router_->paths()) {
      if (const std::optional<PolicyKey> key = key_in_name(name)) {
        policies_.emplace(*key, &name);
      } else if (path.report) {
        own_paths_.emplace(demand_for_path(*source_, name), &name);
        if (path.report->color && path.report->target) {
          taken_.emplace(PolicyKey{*path.report->color, *path.report->target}, &name);
        }
      }
    }
  }

  std::optional<Hindrance> no_router_id(const std::string& id) const {
    if (const Catalog::Node* node = catalog_->node(id); node != nullptr && node->router) {
      return std::nullopt;
    }
    return Hindrance{v1::INSTALL_CAUSE_NO_ROUTER_ID,
                     fmt::format("node {} has no IPv4 router_id of its own", quote(id))};
  }

  std::optional<Hindrance> no_session() const {
    if (router_ != nullptr) {
      return std::nullopt;
    }
    return no_router_id(*source_).value_or(Hindrance{
        v1::INSTALL_CAUSE_NO_SESSION, fmt::format("node {} has no PCEP session", quote(*source_))});
  }

  std::optional<Hindrance> router_hindrance(const PolicyKey& key, const Labels& labels) const {
    if (router_ == nullptr) {
      return no_session();
    }
    const Open& open = router_->open();
    if (!open.segment_routing || !open.updates || !open.initiates) {
      return Hindrance{v1::INSTALL_CAUSE_NOT_CAPABLE,
                       fmt::format("node {} does not let a PCE create and update SR policies; in "
                                   "FRR that takes `pce-initiated`",
                                   quote(*source_))};
    }
    if (const auto other = taken_.find(key); other != taken_.end()) {
      return Hindrance{v1::INSTALL_CAUSE_SHARED_COLOR,
                       fmt::format("the router's own policy {} has colour {} to that target",
                                   quote(*other->second), key.color)};
    }
    return too_deep(labels, router_->max_labels());
  }

  // The demand whose route the policy follows: of those that need one, the one that it already
  // does.
  const Demand& holder_of(Group group, const Report* policy) const {
    return **std::ranges::min_element(group, {}, [&](const Demand* demand) {
      const bool installed = group.size() > 1 && policy != nullptr &&
                             stack_of(*catalog_, *demand).labels == policy->labels;
      return std::pair(needs_no_policy(demand), !installed);
    });
  }

  void place(Group group) {
    const Demand& first = *group.front();
    const bool idle = std::ranges::all_of(group, needs_no_policy);
    if (idle && policies_.empty()) {
      return;
    }
    const Catalog::Node* target = catalog_->node(first.target);
    const std::optional<PolicyKey> key =
        target != nullptr && target->router ? std::optional(PolicyKey{first.color, *target->router})
                                            : std::nullopt;
    if (!idle) {
      steer(group, key);
    } else if (const auto policy = key ? policies_.find(*key) : policies_.end();
               policy != policies_.end()) {
      for (const Demand* demand : group) {
        plan_.placements.push_back({demand->id, demand->released, *policy->second, first.color});
      }
    }
  }

  void steer(Group group, const std::optional<PolicyKey>& key) {
    const std::string name = key ? policy_name(*key) : "";
    const Report* policy = router_ != nullptr ? router_->report_of(name) : nullptr;
    const Demand& holder = holder_of(group, policy);
    Stack stack = stack_of(*catalog_, holder);
    const auto stray =
        std::ranges::find_if(group, [&](const Demand* demand) { return strays(*demand, holder); });
    if (!stack.hindrance) {
      stack.hindrance = key ? router_hindrance(*key, stack.labels) : no_router_id(holder.target);
    }
    // A new policy would take the other's traffic along. One that is there already goes on.
    if (!stack.hindrance && stray != group.end() && policy == nullptr) {
      stack.hindrance = shared_color(holder, **stray);
    }
    const bool installable = !stack.hindrance && !stack.awaited;
    if (key) {
      plan_.wants.paths[name] = installable ? std::optional(stack.labels) : std::nullopt;
    } else {
      keep_policies_to_strangers(holder.color);
    }
    if (!stack.awaited) {
      add_placements(group, holder, name, stack);
    }
  }

  // One of them may be that of a demand whose target has lost its router id.
  void keep_policies_to_strangers(std::uint32_t color) {
    for (auto policy = policies_.lower_bound({color, RouterId()});
         policy != policies_.end() && policy->first.color == color; ++policy) {
      if (catalog_->node_of(policy->first.target) == nullptr) {
        plan_.wants.paths[*policy->second] = std::nullopt;
      }
    }
  }

  void add_placements(Group group, const Demand& holder, const std::string& name,
                      const Stack& stack) {
    const bool exists = router_ != nullptr && router_->report_of(name) != nullptr;
    for (const Demand* demand : group) {
      Placement placement{demand->id, demand->released, name, demand->color};
      if (demand->released && *demand->released == *holder.released) {
        placement.labels = stack.labels;
        placement.hindrance = stack.hindrance;
        plan_.placements.push_back(std::move(placement));
      } else if (strays(*demand, holder) && (exists || !needs_no_policy(demand))) {
        placement.hindrance = shared_color(*demand, holder);
        plan_.placements.push_back(std::move(placement));
      }
    }
  }

  void place_on_own_path(const Demand& demand) {
    Stack stack = stack_of(*catalog_, demand);
    if (stack.awaited) {
      return;
    }
    const auto path = own_paths_.find(demand.id);
    const std::string name = path == own_paths_.end() ? "" : *path->second;
    const Report* report = name.empty() ? nullptr : router_->report_of(name);
    if (!stack.hindrance) {
      stack.hindrance = router_ == nullptr ? no_session() : path_hindrance(demand, report, stack);
    }
    if (!stack.hindrance) {
      plan_.wants.paths[name] = stack.labels;
    }
    plan_.placements.push_back({demand.id, demand.released, name,
                                report != nullptr ? report->color.value_or(0) : 0,
                                std::move(stack.labels), std::move(stack.hindrance)});
  }

  std::optional<Hindrance> path_hindrance(const Demand& demand, const Report* report,
                                          const Stack& stack) const {
    if (report == nullptr) {
      return Hindrance{
          v1::INSTALL_CAUSE_NOT_DELEGATED,
          fmt::format("node {} has asked for this path, and not reported it yet", quote(*source_))};
    }
    if (!report->delegated && report->labels != stack.labels) {
      return Hindrance{v1::INSTALL_CAUSE_NOT_DELEGATED,
                       fmt::format("node {} has not delegated this path", quote(*source_))};
    }
    const Catalog::Node* target = catalog_->node(demand.target);
    const bool matches = report->target && target != nullptr &&
                         catalog_->router_at(*report->target) == target->router;
    if (!matches || !report->segment_routed || !report->attributes.unsupported.empty() ||
        !router_->open().updates) {
      return Hindrance{v1::INSTALL_CAUSE_NOT_CAPABLE,
                       "the router now asks for something that this demand does not express"};
    }
    return too_deep(stack.labels, router_->max_labels(), report->attributes.max_labels);
  }

  const Catalog* catalog_;
  const std::string* source_;
  const Router* router_;
  // The names of the connector's policies, of the router's own paths by the ids of their demands,
  // and of those of its own whose colour it has told.
  std::map<PolicyKey, const std::string*> policies_;
  std::map<std::string, const std::string*> own_paths_;
  std::map<PolicyKey, const std::string*> taken_;
  Plan plan_;
};

}  // namespace

Plan plan_for(const Catalog& catalog, const std::string& source, const Router* router) {
  return Planner(catalog, source, router).plan();
}

std::string demand_for_path(const std::string& source, const std::string& name) {
  return fmt::format("{}{}/{}", kRouterDemandPrefix, source, printable(name));
}

}  // namespace fluxo::connect::pcep

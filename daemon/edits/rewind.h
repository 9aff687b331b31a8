#pragma once

#include <map>

#include "daemon/edits/messages.h"
#include "fluxo/store/v1/record.pb.h"
#include "solver/model/network_editor.h"
#include "solver/model/policy.h"

namespace fluxo {

// Takes steps back, newest first, on a sparse copy of a network and a policy. It borrows the
// network.
class Rewind {
 public:
  // What to do with a step's volumes, or its `down` flags.
  enum class Readings : std::uint8_t { kLeave, kUnlessReportedSince, kTakeBack };

  struct Scope {
    // Whether to take back all that is not a reading.
    bool whole = false;
    Readings volumes = Readings::kLeave;
    Readings failures = Readings::kLeave;
  };

  Rewind(const Network& network, Policy policy)
      : network_(&network), name_(network.name()), policy_(std::move(policy)) {}

  // The step must have its images.
  void take_back(const store::v1::StepRow& step, const Scope& scope);
  // Leaves down what is down now. Returns whether that made a difference.
  bool keep_failures();

  EditedNetwork network() const;
  const Policy& policy() const { return policy_; }
  // Whether a volume has stayed that a step had set.
  bool left_volumes() const { return left_volumes_; }

 private:
  template <class Id>
  struct Wanted {
    // None if it is not to exist.
    std::optional<MessageOf<Id>> element;
    bool reported = false;
  };
  template <class Id>
  using Elements = std::map<std::string, Wanted<Id>>;

  template <class Id>
  Wanted<Id>& wanted(Elements<Id>& elements, const std::string& id) const;
  template <class Id>
  void take_back(const store::v1::ImageRow& row, bool whole, Readings readings,
                 Elements<Id>& elements);
  template <class Id>
  void take_back_reading(double before, double after, Readings readings, Wanted<Id>& wanted);
  template <class Id>
  void remove_all(Elements<Id>& elements) const;
  template <class Id>
  bool keep_failures(Elements<Id>& elements) const;
  template <class Remove, class Id>
  void remove_unwanted(const Elements<Id>& elements, NetworkEditor& editor) const;

  const Network* network_;
  std::string name_;
  Policy policy_;
  Elements<NodeId> nodes_;
  Elements<ArcId> arcs_;
  Elements<DemandId> demands_;
  bool left_volumes_ = false;
};

}  // namespace fluxo

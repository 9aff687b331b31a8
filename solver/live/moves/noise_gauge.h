#pragma once

#include "solver/model/network.h"
#include "solver/model/policy.h"

namespace fluxo {

// Tells noise in the volumes from change. Noise is small steps that go back and forth. A step of
// more than a quarter, or any edit but one of a volume, is change, and starts the gauge afresh.
class NoiseGauge {
 public:
  // Takes the next network and policy, and returns the relative gain that the noise can explain:
  // the share of all volume that has lately swung back, up to 0.8%.
  double observe(const Network& network, const Policy& policy);
  // Whether the last call met a change.
  bool changed() const { return swings_.empty(); }

 private:
  struct Swing {
    float last_step = 0;
    // How far it went back when it last turned round, as a share of its volume.
    float size = 0;
  };

  Network network_;
  Policy policy_;
  IdVector<DemandId, Swing> swings_;
};

}  // namespace fluxo

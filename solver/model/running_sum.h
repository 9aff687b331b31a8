#pragma once

#include <cstddef>

namespace fluxo {

// A sum that terms enter and leave for as long as the daemon runs. It carries its rounding errors
// along, so that a huge term that came and went leaves no trace in the small ones.
class RunningSum {
 public:
  void add(double term);
  void remove(double term);
  // For terms that are not negative.
  double value() const { return signed_value() > 0 ? signed_value() : 0; }
  double signed_value() const { return high_ + low_; }
  bool empty() const { return terms_ == 0; }

 private:
  void accumulate(double term);

  double high_ = 0;
  double low_ = 0;
  std::size_t terms_ = 0;
};

}  // namespace fluxo

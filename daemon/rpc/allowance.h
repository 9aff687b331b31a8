#pragma once

#include <string>

#include "proto/program/quota.h"
#include "solver/model/input_error.h"

namespace fluxo {

// A quota that refuses a call once it is used up.
class Allowance {
 public:
  // `refusal` says what there is too much of, and names the flag.
  Allowance(Quota quota, std::string refusal)
      : quota_(std::move(quota)), refusal_(std::move(refusal)) {}

  // Throws an InputError if there is not that much left.
  Quota::Share take(std::size_t amount = 1) const {
    Quota::Share share = quota_.take(amount);
    if (!share) {
      throw InputError(refusal_, InputError::Kind::kOverLimit);
    }
    return share;
  }

 private:
  Quota quota_;
  std::string refusal_;
};

}  // namespace fluxo

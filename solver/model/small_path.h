#pragma once

#include <algorithm>
#include <array>

#include "solver/model/ids.h"
#include "solver/model/shared_vector.h"

namespace fluxo {

// A path that never changes, and is copied without an allocation: a short one lies in the object,
// and copies share a long one.
class SmallPath {
 public:
  SmallPath() = default;
  explicit SmallPath(PathView path) : SmallPath(path, std::identity()) {}
  // With new_id(arc) for each arc.
  template <class NewId>
  SmallPath(PathView path, NewId new_id) : size_(static_cast<std::uint32_t>(path.size())) {
    if (size_ <= kMostInside) {
      std::ranges::transform(path, inside_.begin(), new_id);
    } else {
      outside_.edit().resize(size_);
      std::ranges::transform(path, outside_.edit().begin(), new_id);
    }
  }

  const ArcId* begin() const { return size_ <= kMostInside ? inside_.data() : (*outside_).data(); }
  const ArcId* end() const { return begin() + size_; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }

  bool operator==(const SmallPath& other) const { return same_path(*this, other); }

 private:
  static constexpr std::size_t kMostInside = 11;

  std::uint32_t size_ = 0;
  std::array<ArcId, kMostInside> inside_{};
  CopyOnWrite<Path> outside_;
};

}  // namespace fluxo

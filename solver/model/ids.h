#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <vector>

namespace fluxo {

// An element's slot in its Network. A removed element's slot may be given to a later one.
enum class NodeId : std::uint32_t {};
enum class ArcId : std::uint32_t {};
enum class DemandId : std::uint32_t {};

template <class Id>
inline constexpr Id kNone = Id{std::numeric_limits<std::uint32_t>::max()};

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

template <class Id>
constexpr std::uint32_t index(Id id) {
  return static_cast<std::uint32_t>(id);
}

template <class Id>
constexpr Id id_at(std::size_t position) {
  return Id{static_cast<std::uint32_t>(position)};
}

// The ids in [first, last), for range-based loops.
template <class Id>
class IdRange {
 public:
  class Iterator {
   public:
    explicit Iterator(std::uint32_t position) : position_(position) {}
    Id operator*() const { return Id{position_}; }
    void operator++() { ++position_; }
    bool operator==(const Iterator&) const = default;

   private:
    std::uint32_t position_;
  };

  IdRange() = default;
  explicit IdRange(std::size_t count) : last_(static_cast<std::uint32_t>(count)) {}
  IdRange(Id first, Id last) : first_(index(first)), last_(index(last)) {}

  Iterator begin() const { return Iterator(first_); }
  Iterator end() const { return Iterator(last_); }
  std::size_t size() const { return last_ - first_; }
  Id operator[](std::size_t offset) const { return id_at<Id>(first_ + offset); }

 private:
  std::uint32_t first_ = 0;
  std::uint32_t last_ = 0;
};

// A flat array that only one kind of id can index.
template <class Id, class T>
class IdVector : public std::vector<T> {
 public:
  using std::vector<T>::vector;

  decltype(auto) operator[](Id id) { return std::vector<T>::operator[](index(id)); }
  decltype(auto) operator[](Id id) const { return std::vector<T>::operator[](index(id)); }
  IdRange<Id> ids() const { return IdRange<Id>(this->size()); }
  Id next_id() const { return id_at<Id>(this->size()); }
};

template <class T>
using PerArc = IdVector<ArcId, T>;
template <class T>
using PerNode = IdVector<NodeId, T>;

// Arcs in order, from source to target.
using Path = std::vector<ArcId>;
using PathView = std::span<const ArcId>;

// Arcs that need not join up, such as many paths end to end.
using ArcList = std::vector<ArcId>;
using ArcSpan = std::span<const ArcId>;
// The same, sorted and without repeats.
using ArcSet = ArcList;

inline bool same_path(PathView a, PathView b) {
  // With a predicate the comparison is inlined, which for a few arcs beats a call to memcmp.
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), std::equal_to<>());
}

}  // namespace fluxo

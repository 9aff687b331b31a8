#pragma once

#include <bit>
#include <cassert>
#include <functional>
#include <optional>
#include <string_view>
#include <utility>

#include "solver/model/ids.h"
#include "solver/model/shared_vector.h"

namespace fluxo {

// Named elements in stable slots, copied in constant time. An Element has a `name`; an empty name
// marks a vacant slot.
template <class Id, class Element>
class Table {
 public:
  std::size_t size() const { return size_; }
  std::size_t slot_count() const { return slots_.size(); }
  // Every slot, vacant ones too.
  IdRange<Id> slots() const { return IdRange<Id>(slots_.size()); }

  bool contains(Id id) const { return index(id) < slots_.size() && !(*this)[id].name.empty(); }
  const Element& operator[](Id id) const { return slots_[index(id)]; }
  // The caller must leave the name as it is.
  Element& edit(Id id) { return slots_.edit(index(id)); }

  // Calls visit(id, element) for each element, in slot order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const Id id : slots()) {
      if (const Element& element = (*this)[id]; !element.name.empty()) {
        visit(id, element);
      }
    }
  }

  std::optional<Id> find(std::string_view name) const {
    if (size_ == 0) {
      return std::nullopt;
    }
    const Id id = buckets_[bucket_of(name)].id;
    return id == kNone<Id> ? std::nullopt : std::optional(id);
  }

  // The element that has the name of `other`'s element `id`, or none.
  Id namesake(const Table& other, Id id) const {
    const std::string& name = other[id].name;
    return contains(id) && (*this)[id].name == name ? id : find(name).value_or(kNone<Id>);
  }

  // Makes room for so many names in all.
  void reserve(std::size_t count) {
    if (2 * count <= buckets_.size()) {
      return;
    }
    const SharedVector<Bucket> old = std::exchange(buckets_, {});
    buckets_.grow_to(std::bit_ceil(2 * count));
    for (std::size_t i = 0; i < old.size(); ++i) {
      if (old[i].id != kNone<Id>) {
        file(old[i]);
      }
    }
  }

  // Makes a find() of this name quicker, if a little other work comes first.
  [[gnu::always_inline]] void prefetch(std::string_view name) const {
    if (size_ > 0) {
      buckets_.prefetch(wrap(hash(name)));
    }
  }

  // Requires a name that is not empty and not taken.
  Id insert(Element element) {
    Id id = id_at<Id>(slots_.size());
    while (vacancy_count_ > 0) {
      if (const Id vacancy = vacancies_[--vacancy_count_]; !contains(vacancy)) {
        id = vacancy;
        break;
      }
    }
    insert_at(id, std::move(element));
    return id;
  }

  // Like insert(), into a slot that is vacant or past the end.
  void insert_at(Id id, Element element) {
    assert(!contains(id) && !element.name.empty() && !find(element.name));
    for (std::size_t skipped = slots_.size(); skipped < index(id); ++skipped) {
      note_vacancy(id_at<Id>(skipped));
    }
    slots_.grow_to(std::size_t{index(id)} + 1);
    reserve(++size_);
    file({hash(element.name), id});
    edit(id) = std::move(element);
  }

  void erase(Id id) {
    assert(contains(id));
    std::size_t hole = bucket_of((*this)[id].name);
    // Linear probing allows no gap in a run, so later entries move back into the hole.
    for (std::size_t at = wrap(hole + 1); buckets_[at].id != kNone<Id>; at = wrap(at + 1)) {
      const Bucket entry = buckets_[at];
      if (wrap(at - entry.hash) >= wrap(at - hole)) {
        buckets_.edit(std::exchange(hole, at)) = entry;
      }
    }
    buckets_.edit(hole) = {};
    edit(id) = {};
    --size_;
    note_vacancy(id);
  }

 private:
  struct Bucket {
    std::uint32_t hash = 0;
    Id id = kNone<Id>;
  };

  static std::uint32_t hash(std::string_view name) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>{}(name));
  }

  std::size_t wrap(std::size_t position) const { return position & (buckets_.size() - 1); }

  // The bucket that holds `name`, or the empty one where it would go.
  std::size_t bucket_of(std::string_view name) const {
    const std::uint32_t wanted = hash(name);
    for (std::size_t at = wrap(wanted);; at = wrap(at + 1)) {
      const Bucket& bucket = buckets_[at];
      if (bucket.id == kNone<Id> || (bucket.hash == wanted && (*this)[bucket.id].name == name)) {
        return at;
      }
    }
  }

  void file(Bucket entry) {
    std::size_t at = wrap(entry.hash);
    while (buckets_[at].id != kNone<Id>) {
      at = wrap(at + 1);
    }
    buckets_.edit(at) = entry;
  }

  void note_vacancy(Id id) {
    vacancies_.grow_to(vacancy_count_ + 1);
    vacancies_.edit(vacancy_count_++) = id;
  }

  SharedVector<Element> slots_;
  SharedVector<Bucket> buckets_;
  // A stack. It may list slots that insert_at() has filled since.
  SharedVector<Id> vacancies_;
  std::size_t vacancy_count_ = 0;
  std::size_t size_ = 0;
};

}  // namespace fluxo

#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <vector>

namespace fluxo {

namespace store::v1 {
class StepRow;
}

// What it takes to undo one write. record.proto describes the fields.
using UndoStep = std::shared_ptr<const store::v1::StepRow>;
// The step that made a revision, or null if it is not kept.
using StepFinder = std::function<UndoStep(std::uint64_t revision)>;

// A report alters nothing but `down` flags and volumes: it says what has happened to the network,
// where a change says what someone wants of it.
enum class StepKind : std::uint8_t { kChange, kFailures, kVolumes, kNothing };

// The latest steps. Each kind has its own room, so that a flood of reports pushes out no change.
// Safe for any thread.
class Journal {
 public:
  // The most bytes of images in one step. Reports get few, since they are on the hot path.
  static constexpr std::size_t most_images(StepKind kind) {
    return kind == StepKind::kChange ? kRoom[0] : std::size_t{1} << 20U;
  }

  // They come after those that it has, or with `afresh` in their place.
  void add(std::span<const UndoStep> steps, bool afresh);
  // Null if it is not kept. The newest is always kept.
  UndoStep find(std::uint64_t revision) const;
  // Kind by kind, oldest first.
  std::vector<UndoStep> steps() const;

 private:
  // By kind, in bytes. Every checkpoint copies it all, while writes wait.
  static constexpr std::array<std::size_t, 4> kRoom{16U << 20U, 1U << 20U, 2U << 20U, 0};

  struct Shelf {
    std::deque<UndoStep> steps;
    std::size_t bytes = 0;
  };

  mutable std::mutex mutex_;
  std::array<Shelf, kRoom.size()> shelves_;
};

}  // namespace fluxo

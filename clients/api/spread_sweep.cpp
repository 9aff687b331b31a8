#include "clients/api/spread_sweep.h"

#include <algorithm>
#include <future>
#include <mutex>

#include "proto/wire/answers.h"
#include "proto/wire/shards.h"

namespace fluxo::api {
namespace {

using SweepProgress = decltype(SweepListener::on_progress);

// A standby that is further behind, in seconds, would hold the others to an old routing.
constexpr double kMostLagToHelp = 1;

grpc::Status read_sweep(Stub& stub, grpc::ClientContext& context,
                        const v1::SweepFailuresRequest& request, const SweepProgress& on_progress,
                        v1::FailureSweep& sweep) {
  v1::SweepFailuresResponse whole;
  grpc::Status status = read_parts(
      stub, context, &Stub::SweepFailures, request, [&](const v1::SweepFailuresResponse& part) {
        part.has_sweep() ? wire::merge_part(part, whole) : on_progress(part.done(), part.total());
        return true;
      });
  sweep = std::move(*whole.mutable_sweep());
  return status;
}

v1::FailureSweep sweep_in_shards(const Peers& peers, const std::vector<Peers::Report>& helpers,
                                 v1::SweepFailuresRequest request,
                                 const SweepProgress& on_progress) {
  // The oldest is the one that all have had.
  *request.mutable_position() = std::ranges::min(helpers, {}, [](const Peers::Report& one) {
                                  return one.status.version();
                                }).status.position();
  request.set_shards(static_cast<std::uint32_t>(helpers.size()));
  std::vector<v1::FailureSweep> shards(helpers.size());
  std::mutex mutex;
  std::vector<std::pair<std::size_t, std::size_t>> progress(helpers.size());
  const auto report = [&](std::size_t shard, std::size_t done, std::size_t total) {
    const std::lock_guard lock(mutex);
    progress[shard] = {done, total};
    std::size_t all_done = 0;
    std::size_t all = 0;
    for (const auto& [shard_done, shard_total] : progress) {
      all_done += shard_done;
      all += shard_total > 0 ? shard_total : total;
    }
    on_progress(all_done, all);
  };
  std::vector<std::future<void>> calls;
  for (std::size_t i = 0; i < helpers.size(); ++i) {
    request.set_shard(static_cast<std::uint32_t>(i));
    calls.push_back(std::async(std::launch::async, [&, i, request] {
      const Peer& peer = *helpers[i].peer;
      const std::unique_ptr<grpc::ClientContext> context = peers.timed_context(peer);
      const std::stop_callback cancel(peers.stop(), [&] { context->TryCancel(); });
      peer.check(read_sweep(peer.stub(), *context, request, std::bind_front(report, i), shards[i]));
    }));
  }
  for (std::future<void>& call : calls) {
    call.get();
  }
  return wire::join_shards(std::move(shards));
}

}  // namespace

v1::FailureSweep spread_sweep(Peers& peers, const v1::SweepFailuresRequest& request,
                              const SweepListener& listener) {
  const SweepProgress on_progress =
      listener.on_progress ? listener.on_progress : [](std::size_t, std::size_t) {};
  const bool searches = !request.changes().empty() || request.has_policy() || request.settle() > 0;
  std::vector<Peers::Report> helpers = peers.several() && !searches
                                           ? peers.survey(false, peers.stop())
                                           : std::vector<Peers::Report>();
  std::erase_if(helpers, [](const Peers::Report& one) {
    return one.status.standing().lag_seconds() > kMostLagToHelp;
  });
  try {
    if (helpers.size() > 1) {
      return sweep_in_shards(peers, helpers, request, on_progress);
    }
  } catch (const std::runtime_error& error) {
    if (listener.on_lost_share) {
      listener.on_lost_share(error);
    }
  }
  v1::FailureSweep sweep;
  peers.call([&](Stub& stub, grpc::ClientContext& context) {
    return read_sweep(stub, context, request, on_progress, sweep);
  });
  return sweep;
}

}  // namespace fluxo::api

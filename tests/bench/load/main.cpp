// Loads a daemon, and prints what it measures as JSON. See tests/bench/endurance.py.
// Usage: load ADDRESS SECONDS health | load ADDRESS SECONDS RATE WRITERS WATCHERS

#include <random>

#include <fmt/core.h>

#include "grpc/health/v1/health.grpc.pb.h"
#include "tests/bench/load/watchers.h"

namespace fluxo::load {
namespace {

void check_health(const std::string& address, double seconds) {
  constexpr std::size_t kConnections = 8;
  constexpr std::size_t kOpenCalls = 64;
  using Check = Call<grpc::health::v1::HealthCheckResponse>;
  std::deque<grpc::health::v1::Health::Stub> stubs;
  for (std::size_t i = 0; i < kConnections; ++i) {
    stubs.emplace_back(connect(address));
  }
  grpc::CompletionQueue queue;
  const Clock::time_point start = Clock::now();
  std::size_t sent = 0;
  std::size_t answered = 0;
  for (bool ok = false; answered < sent || seconds_since(start) < seconds;) {
    if (sent - answered < kOpenCalls && seconds_since(start) < seconds) {
      auto* call = new Check();
      stubs[sent++ % kConnections]
          .AsyncCheck(&call->context, {}, &queue)
          ->Finish(&call->response, &call->status, call);
    } else if (const std::unique_ptr<Check> call{static_cast<Check*>(next_event(queue, 1, ok))}) {
      if (!call->status.ok()) {
        throw std::runtime_error(call->status.error_message());
      }
      ++answered;
    }
  }
  fmt::print("{{\"rate\": {}}}\n", static_cast<double>(answered) / seconds_since(start));
}

// Each call sets one volume. Calls go out on a settings, whether or not earlier ones are answered,
// and their time counts from when they were due.
class Writers {
 public:
  Writers(const std::string& address, std::size_t count, double rate) : rate_(rate) {
    for (std::size_t i = 0; i < count; ++i) {
      stubs_.emplace_back(connect(address));
    }
    first_ = network();
    for (const v1::Demand& demand : first_.network().demands()) {
      order_.push_back(static_cast<int>(volumes_.size()));
      volumes_.push_back(demand.volume());
    }
    std::ranges::shuffle(order_, random_);
  }

  Stub& stub() { return stubs_.front(); }
  void begin() { start_ = Clock::now() + std::chrono::seconds(1); }

  Clock::time_point due(std::size_t number) const {
    return start_ + std::chrono::duration_cast<Clock::duration>(
                        std::chrono::duration<double>(static_cast<double>(number) / rate_));
  }
  Clock::time_point due_for(std::uint64_t revision) const {
    return due(revision - first_.revision() - 1);
  }

  void run(double seconds) {
    const auto total = static_cast<std::size_t>(seconds * rate_);
    std::size_t sent = 0;
    for (bool ok = false; times.size() + refused < total;) {
      for (; sent < total && due(sent) <= Clock::now(); ++sent) {
        send(sent);
      }
      const double wait = sent < total ? -seconds_since(due(sent)) : 1;
      if (const std::unique_ptr<Write> call{static_cast<Write*>(next_event(queue_, wait, ok))}) {
        take(*call);
      }
    }
  }

  // The volumes that are not as last acknowledged, and the revisions that are missing or too many.
  std::size_t lost() {
    const v1::GetNetworkResponse last = network();
    std::size_t count = last.revision() == first_.revision() + times.size() ? 0 : 1;
    for (std::size_t i = 0; i < volumes_.size(); ++i) {
      count += last.network().demands(static_cast<int>(i)).volume() != volumes_[i] ? 1U : 0U;
    }
    return count;
  }

  std::vector<double> times;
  std::size_t refused = 0;

 private:
  struct Write : Call<v1::ApplyResponse> {
    double volume = 0;
  };

  v1::GetNetworkResponse network() {
    return whole<v1::GetNetworkResponse>(
        [&](grpc::ClientContext* context) { return stub().GetNetwork(context, {}); });
  }

  void send(std::size_t number) {
    const v1::Demand& demand = first_.network().demands(order_[number % order_.size()]);
    auto* call = new Write();
    call->number = number;
    call->volume = demand.volume() * std::uniform_real_distribution(0.5, 1.5)(random_);
    v1::ApplyRequest request;
    request.set_request_id(fmt::format("{}-{}", first_.revision(), number));
    v1::DemandUpdate& update = *request.add_changes()->mutable_set_demand();
    update.set_id(demand.id());
    update.set_volume(call->volume);
    stubs_[number % stubs_.size()]
        .AsyncApply(&call->context, request, &queue_)
        ->Finish(&call->response, &call->status, call);
  }

  void take(const Write& call) {
    if (call.status.ok()) {
      times.push_back(seconds_since(due(call.number)));
      volumes_[static_cast<std::size_t>(order_[call.number % order_.size()])] = call.volume;
    } else {
      ++refused;
    }
  }

  double rate_;
  std::deque<Stub> stubs_;
  grpc::CompletionQueue queue_;
  v1::GetNetworkResponse first_;
  std::vector<int> order_;
  std::vector<double> volumes_;
  std::mt19937_64 random_{1};
  Clock::time_point start_;
};

v1::Routing settled_routing(Stub& stub) {
  for (v1::GetStatusResponse status; !status.settled();) {
    std::this_thread::sleep_for(std::chrono::milliseconds(100));
    grpc::ClientContext context;
    if (const grpc::Status outcome = stub.GetStatus(&context, {}, &status); !outcome.ok()) {
      throw std::runtime_error(outcome.error_message());
    }
  }
  return whole<v1::GetRoutingResponse>(
             [&](grpc::ClientContext* context) { return stub.GetRouting(context, {}); })
      .routing();
}

void write_and_watch(const std::string& address, double seconds, double rate,
                     std::size_t writer_count, std::size_t watcher_count) {
  Writers writers(address, writer_count, rate);
  Watchers watchers(address, watcher_count);
  writers.begin();
  watchers.start([&](std::uint64_t revision) { return writers.due_for(revision); });
  writers.run(seconds);
  const bool equal = watchers.end_at(settled_routing(writers.stub()));
  const Watchers::Findings& seen = watchers.findings();
  fmt::print(R"({{"applied": {}, "refused": {}, "lost": {}, "p50": {}, "p99": {}, "longest": {}, )",
             writers.times.size(), writers.refused, writers.lost(), percentile(writers.times, 0.5),
             percentile(writers.times, 0.99), percentile(writers.times, 1));
  fmt::print(R"("deltas": {}, "snapshots": {}, "gaps": {}, "equal": {}, "lag_p99": {}}})"
             "\n",
             seen.deltas, seen.snapshots, seen.gaps, equal, percentile(seen.lags, 0.99));
}

}  // namespace
}  // namespace fluxo::load

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> words(argv, argv + argc);
    if (words.at(3) == "health") {
      fluxo::load::check_health(words[1], std::stod(words[2]));
    } else {
      fluxo::load::write_and_watch(words[1], std::stod(words[2]), std::stod(words[3]),
                                   std::stoul(words.at(4)), std::stoul(words.at(5)));
    }
    return 0;
  } catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "load: %s\n", error.what()));
    return 1;
  }
}
